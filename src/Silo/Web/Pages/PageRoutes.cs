using Downrun.Hosting.Tokens;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web.Pages;

/// <summary>The screens of the page, and what their forms post to.</summary>
internal static class PageRoutes
{
    public static void AddTo(IServiceCollection services) =>
        services.AddSingleton<SignInCookie>().AddSingleton<IProblemDetailsService, ProblemPages>();

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/sign-in", SignIn.AskAsync);
        routes.MapPost("/sign-in", SignIn.PostAsync);
        routes.MapPost("/sign-out", SignIn.SignOutAsync);

        RouteGroupBuilder reading = routes.MapGroup("").RequireRole(Role.Viewer);
        reading.MapMethods("/", HttpEndpoints.ReadingMethods, Overview.ShowAsync);
        reading.MapMethods("/jobs/{id}", HttpEndpoints.ReadingMethods, JobDetails.ShowAsync).RequireRateLimiting(RequestLimits.Downloading);
        reading.MapGet("/jobs/{id}/certificates.zip", CertificateZip.RespondAsync).RequireRateLimiting(RequestLimits.Downloading);

        RouteGroupBuilder changing = routes.MapGroup("").RequireRole(Role.Submitter);
        changing.MapGet("/submit", SubmissionForm.ShowEmptyAsync);
        changing.MapPost("/submit", SubmissionForm.PostAsync).RequireRateLimiting(RequestLimits.Submitting);
        changing.MapPost("/estimate", Estimates.RespondAsync).RequireRateLimiting(RequestLimits.Submitting);
        changing.MapPost("/change", JobChanges.PostAsync);
    }
}
