namespace LearnedGradient.IO;

/// <summary>Sums a run up in a plain word. A good fit alone is not enough, since many images fit a few views.</summary>
internal static class ReportVerdict
{
    private const double MostDisagreement = 0.5;

    /// <param name="findings">What the run told, with the fits that were measured.</param>
    /// <param name="warnings">How many it gave.</param>
    /// <param name="disagreement">That of <see cref="ViewHalves"/>, if the views can be halved.</param>
    public static Verdict Of(IEnumerable<Finding> findings, int warnings, double? disagreement)
    {
        Finding[] fits = [.. findings.Where(finding => finding.Value is DataFit)];
        FitGrade? grade = fits.Max(fit => (FitGrade?)((DataFit)fit.Value!).Grade);
        string reasons = grade is null
            ? "The slices are too blank or too small to measure the fit."
            : string.Join(' ', fits.Select(fit => $"The {fit.Topic.ToLowerInvariant()} is {fit.Text}."));
        if (disagreement is { } share)
            reasons += $" Images from odd and even views differ by {100 * share:0}% of their contrast.";

        (Trust trust, string headline) =
            grade == FitGrade.Bad ? (Trust.Bad, "Do not trust this image yet")
            : warnings > 0 ? (Trust.Doubtful, $"Read the {(warnings > 1 ? "warnings" : "warning")} before you trust this image")
            : disagreement is not <= MostDisagreement ? (Trust.Doubtful, "Take care: the data determine this image only weakly")
            : grade is null ? (Trust.Doubtful, "No warnings, but the fit to the data was not measured")
            : (Trust.Good, "The image explains the data, and there are no warnings");
        return new Verdict(trust, headline, reasons);
    }
}
