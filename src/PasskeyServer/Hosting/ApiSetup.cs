using Microsoft.AspNetCore.Cors.Infrastructure;
using PasskeyServer.Features.Gate;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Hosting;

/// <summary>What every request passes through on its way to a route.</summary>
internal static class ApiSetup
{
    public static IServiceCollection AddApi(this IServiceCollection services)
    {
        services.AddRequestBodies();
        services.AddForeignInput();
        services.AddRateLimits();
        services.AddApiDescription();
        return services.AddCors().AddSingleton<ICorsPolicyProvider, CorsPolicies>();
    }

    public static void UseApi(this WebApplication app)
    {
        app.Use(GateEndpoints.TakeAnyMethodAsync);
        app.UseBrowserRules();
        app.UseMiddleware<ErrorHandling>();
        app.Use(ForeignInput.RouteProbesAsGetAsync);
        app.UseApiDescription();
        app.UseRouting();
        app.Use(RequestBodies.AwaitWholeAsync);
        app.Use(app.Services.GetRequiredService<RequestLimits>().EnforceAsync);
        app.UseMiddleware<AccessGuard>();
        app.Use(FinalSlash.RefuseOnDeleteAsync);
        app.UseMiddleware<AdminInput>();
    }
}
