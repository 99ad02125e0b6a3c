using Microsoft.OpenApi;
using PasskeyServer.Contracts;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PasskeyServer.Platform.Http;

/// <summary>The OpenAPI document, and the page that explores it.</summary>
internal static class ApiDescription
{
    private const string SessionScheme = "accessToken";
    private const string AdminScheme = "adminKey";

    public static void AddApiDescription(this IServiceCollection services) => services.AddEndpointsApiExplorer().AddSwaggerGen(swagger =>
    {
        swagger.SwaggerDoc("v1", new OpenApiInfo
        {
            Title = "Passkey Server",
            Version = "v1",
            Description = "Bytes are sent as base64url and read as base64url or base64. A member with no value is left out.",
        });
        swagger.SupportNonNullableReferenceTypes();
        swagger.NonNullableReferenceTypesAsRequired();
        swagger.CustomSchemaIds(type => type.IsGenericType ? $"{type.GenericTypeArguments[0].Name}Page" : type.Name);
        swagger.AddSecurityDefinition(SessionScheme, Bearer("The access token of a live session. The session cookie does as well."));
        swagger.AddSecurityDefinition(AdminScheme, Bearer("One of the keys in admin_api_key. The console's cookie does as well."));
        swagger.OperationFilter<AccessAndErrors>();
        swagger.SchemaFilter<NoNulls>();
    });

    // A branch that is built when it is first taken, so that neither the start nor other requests pay for Swashbuckle.
    public static void UseApiDescription(this WebApplication app) => app.Use(next =>
    {
        var branch = new Lazy<RequestDelegate>(() => BuildBranch(app, next));
        return context => context.Request.Path.StartsWithSegments("/openapi") || context.Request.Path.StartsWithSegments("/swagger")
            ? branch.Value(context)
            : next(context);
    });

    public static RouteHandlerBuilder Named(this RouteHandlerBuilder route, string operationId, string summary) =>
        route.WithName(operationId).WithSummary(summary);

    private static RequestDelegate BuildBranch(IApplicationBuilder app, RequestDelegate next) => app.New()
        .UseSwagger(swagger => swagger.RouteTemplate = "/openapi/{documentName}.json")
        .UseSwaggerUI(page =>
        {
            page.DocumentTitle = "Passkey Server API";
            page.SwaggerEndpoint("/openapi/v1.json", "v1");
        })
        .Use(_ => next)
        .Build();

    private static OpenApiSecurityScheme Bearer(string description) =>
        new() { Type = SecuritySchemeType.Http, Scheme = "bearer", Description = description };

    private sealed class AccessAndErrors : IOperationFilter
    {
        public void Apply(OpenApiOperation operation, OperationFilterContext context)
        {
            var audience = context.ApiDescription.ActionDescriptor.EndpointMetadata.OfType<AccessRule>().LastOrDefault()?.Audience;
            if (audience is not (null or Audience.Anyone))
            {
                var name = audience is Audience.Admin or Audience.FreshAdmin ? AdminScheme : SessionScheme;
                var scheme = new OpenApiSecuritySchemeReference(name, context.Document);
                operation.Security = [new OpenApiSecurityRequirement { [scheme] = [] }];
            }

            operation.Description = audience switch
            {
                Audience.FreshlySignedIn => "Needs a passkey check within reauth_window.",
                Audience.FreshAdmin => "With the console's cookie, needs a recent passkey check. The admin key needs none.",
                _ => operation.Description,
            };

            var problem = context.SchemaGenerator.GenerateSchema(typeof(Problem), context.SchemaRepository);
            operation.Responses!["default"] = new OpenApiResponse
            {
                Description = "Refused",
                Content = new Dictionary<string, OpenApiMediaType> { [ApiError.ContentType] = new() { Schema = problem } },
            };
        }
    }

    /// <summary>
    /// An optional member is absent, never null; and members that a later version adds must not fail a client's validation.
    /// </summary>
    private sealed class NoNulls : ISchemaFilter
    {
        public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
        {
            if (schema is not OpenApiSchema { Properties.Count: > 0 } model)
            {
                return;
            }

            model.AdditionalPropertiesAllowed = true;
            foreach (var member in model.Properties.Values.OfType<OpenApiSchema>())
            {
                member.Type &= ~JsonSchemaType.Null;
            }

            if (context.Type == typeof(Problem) && model.Properties["code"] is OpenApiSchema code)
            {
                code.Description =
                    $"Later versions may add to these: {string.Join(", ", ApiError.StatusByCode.Keys.Order(StringComparer.Ordinal))}.";
            }
        }
    }
}
