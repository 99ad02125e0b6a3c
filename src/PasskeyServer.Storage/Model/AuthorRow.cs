namespace PasskeyServer.Storage;

/// <summary>An admin who has seen an app's or a webhook's secret in the console, or has set a webhook's URL.</summary>
/// <param name="AdminId">No foreign key: it matters most once that admin is gone.</param>
/// <param name="SubjectId">The id of the app's secret, or of the webhook.</param>
/// <param name="NeedsReview">The admin has since been demoted, disabled, reset or erased.</param>
internal sealed record AuthorRow(Guid AdminId, Guid SubjectId, bool NeedsReview);
