using System.Security.Claims;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddAuthorization().AddAuthentication().AddJwtBearer(jwt =>
{
    jwt.Authority = builder.Configuration["Passkeys:Url"];
    jwt.Audience = builder.Configuration["Passkeys:Audience"];
    jwt.RequireHttpsMetadata = !new Uri(jwt.Authority!).IsLoopback;
    jwt.MapInboundClaims = false;
    jwt.TokenValidationParameters.ValidTypes = ["at+jwt"];
    jwt.TokenValidationParameters.ValidAlgorithms = ["ES256"];
    jwt.TokenValidationParameters.ClockSkew = TimeSpan.FromSeconds(30);
});

var app = builder.Build();
app.UseFileServer();
app.MapGet("/api/hello", (ClaimsPrincipal user) =>
        $"Hello, {user.FindFirstValue("preferred_username")}. Your id is {user.FindFirstValue("sub")}.")
    .RequireAuthorization();
app.Run();
