namespace LearnedGradient.IO;

/// <summary>Sums a run up in a plain word. A good fit alone is not enough, since many images fit a few views.</summary>
internal static class ReportVerdict
{
    private const double MostDisagreement = 0.5;

    /// <param name="findings">What the run told, with the fit if it was measured.</param>
    /// <param name="warnings">How many it gave.</param>
    /// <param name="disagreement">That of <see cref="ViewHalves"/>, if the views can be halved.</param>
    public static Verdict Of(IEnumerable<Finding> findings, int warnings, double? disagreement)
    {
        Finding? fit = findings.LastOrDefault(finding => finding.Value is DataFit);
        string reasons = fit is null ? "Only the learned method and TvMethod measure the fit." : $"The fit is {fit.Text}.";
        if (disagreement is { } share)
            reasons += $" Images from odd and even views differ by {100 * share:0}% of their contrast.";

        (Trust trust, string headline) =
            fit?.Value is DataFit { IsBad: true } ? (Trust.Bad, "Do not trust this image yet")
            : warnings > 0 ? (Trust.Doubtful, $"Read the {(warnings > 1 ? "warnings" : "warning")} before you trust this image")
            : disagreement is not <= MostDisagreement ? (Trust.Doubtful, "Take care: the data leave much of this image open")
            : fit is null ? (Trust.Doubtful, "No warnings, but the fit to the data was not measured")
            : (Trust.Good, "The image explains the data, and nothing speaks against it");
        return new Verdict(trust, headline, reasons);
    }
}
