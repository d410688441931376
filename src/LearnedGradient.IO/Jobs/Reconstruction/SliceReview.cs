namespace LearnedGradient.IO;

/// <summary>Gathers what was done for the slices of a run and how well their images fit, and tells the user.</summary>
internal sealed class SliceReview(Scan scan, bool measuresFit)
{
    // Measuring the fit costs a projection, so it is done for so many slices, spread over the stack.
    private const int MeasuredSlices = 9;

    private static readonly Flaws[] Kinds = [Flaws.Sign, Flaws.Overhang, Flaws.Truncation];

    private readonly int[] measured =
        measuresFit ? [.. Compute.Spread(MeasuredSlices, scan.Slices.Count).Select(index => scan.Slices.First + index)] : [];

    // As floats, which a cluster can add up: a count for each kind, then the ratio and the cause of each measured slice.
    private readonly float[] tally = new float[Kinds.Length + 2 * MeasuredSlices];

    public bool MeasuresFit => measuresFit;

    public void Add(Outcome outcome)
    {
        for (int kind = 0; kind < Kinds.Length; kind++)
            tally[kind] += outcome.Guard.Handled.HasFlag(Kinds[kind]) ? outcome.Slices.Count : 0;
        foreach ((int index, int slice) in measured.Index().Where(slice => outcome.Slices.Contains(slice.Item)))
        {
            if (outcome.Fit(slice) is { } fit)
                (tally[Kinds.Length + 2 * index], tally[Kinds.Length + 2 * index + 1]) = ((float)fit.Ratio, (float)fit.Cause);
        }
    }

    public void Tell(JobContext context)
    {
        context.Cluster.Sum(tally);
        string In(int kind) => $"in {Wording.Count((long)tally[kind], "slice")}";
        if (tally[0] > 0)
        {
            context.Tell(
                "Sign", $"negative, or of both signs, {In(0)}, and reconstructed as such (ScanOptions.Ignore = Sign does not)");
        }

        if (tally[1] > 0)
        {
            context.Tell(
                "Overhang",
                $"the object exceeds the grid {In(1)}, so a larger one was cropped (ScanOptions.Ignore = Overhang does not)");
        }

        if (tally[2] > 0 && !scan.IsTruncated)
            context.Warn(GeometryWarnings.Truncated(In(2)));

        DataFit[] fits = [.. tally[Kinds.Length..].Chunk(2).Where(fit => fit[0] > 0)
            .Select(fit => new DataFit(fit[0], (MisfitCause)fit[1])).OrderBy(fit => fit.Ratio)];
        if (fits.Length == 0)
            return;

        // The upper quartile, so that one odd slice raises no alarm and a bad part of the stack does.
        DataFit typical = fits[3 * fits.Length / 4];
        string where = scan.Slices.Count > 1 ? $", in the upper quartile of {Wording.Count(fits.Length, "slice")}" : "";
        string text = $"{(typical.IsBad ? "bad" : "good")}: the residual is {typical.Ratio:0.0#} times the noise{where}";
        context.Tell([new("Fit", text) { Value = typical }]);
        if (typical.IsBad)
        {
            context.Warn(
                $"The image does not explain the data, so do not trust it yet. The likeliest cause is {Advice(typical.Cause)}.");
        }
    }

    private static string Advice(MisfitCause cause) => cause switch
    {
        MisfitCause.Center => "a wrong rotation center: try ScanOptions.Center = Auto, or other values",
        MisfitCause.Shifts => "a stage that shakes: try ScanOptions.Align",
        MisfitCause.Stripes => "stripes: try ScanOptions.Stripes = Remove",
        MisfitCause.Drift => "a beam that changes between views: try ScanOptions.AirCells",
        MisfitCause.Hardening => "beam hardening or scatter: try ScanOptions.BeamHardening = Auto",
        _ => "a wrong geometry, or an object that moved: " +
            "check ScanOptions.ArcDegrees, ScanOptions.AnglesPath and a fan's distances",
    };
}
