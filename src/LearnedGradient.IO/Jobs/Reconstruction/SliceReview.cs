namespace LearnedGradient.IO;

/// <summary>Gathers what was done for the slices of a run and how well their images fit, and tells the user.</summary>
internal sealed class SliceReview(Scan scan, bool measuresFit)
{
    // Measuring the fit costs a projection, so it is done for so many slices, spread over the stack.
    private const int MeasuredSlices = 9;

    private static readonly Flaws[] Kinds = [Flaws.Sign, Flaws.Overhang, Flaws.Truncation];

    private readonly int[] measured =
        measuresFit ? [.. Compute.Spread(MeasuredSlices, scan.Slices.Count).Select(index => scan.Slices.First + index)] : [];

    // As floats, which a cluster can add up: a count for each kind, then the ratio and the effect of each measured slice.
    private readonly float[] tally = new float[Kinds.Length + 2 * MeasuredSlices];

    public bool MeasuresFit => measuresFit;

    public void Add(Outcome outcome)
    {
        for (int kind = 0; kind < Kinds.Length; kind++)
            tally[kind] += outcome.Guard.Handled.HasFlag(Kinds[kind]) ? outcome.Slices.Count : 0;
        foreach ((int index, int slice) in measured.Index().Where(slice => outcome.Slices.Contains(slice.Item)))
        {
            if (outcome.Fit(slice) is { } fit)
                (tally[Kinds.Length + 2 * index], tally[Kinds.Length + 2 * index + 1]) = ((float)fit.Ratio, (float)fit.Effect);
        }
    }

    public void Tell(JobContext context)
    {
        context.Cluster.Sum(tally);
        string In(int kind) => $"in {Wording.Count((long)tally[kind], "slice")}";
        if (tally[0] > 0)
        {
            context.Tell(
                "Sign",
                $"negative, or of both signs, {In(0)}, so negative values are allowed " +
                "(ScanOptions.Ignore = Sign turns this off)");
        }

        if (tally[1] > 0)
        {
            context.Tell(
                "Overhang",
                $"the object exceeds the grid {In(1)}, so a larger one was cropped " +
                "(ScanOptions.Ignore = Overhang turns this off)");
        }

        if (tally[2] > 0 && !scan.IsTruncated)
            context.Warn(GeometryWarnings.Truncated(In(2)));

        DataFit[] fits = [.. tally[Kinds.Length..].Chunk(2).Where(fit => fit[0] > 0)
            .Select(fit => new DataFit(fit[1]) { Ratio = fit[0] }).OrderBy(fit => (fit.Effect, fit.Ratio))];
        if (fits.Length == 0)
            return;

        // The upper quartile, so that one odd slice raises no alarm and a bad part of the stack does.
        DataFit typical = fits[3 * fits.Length / 4];
        string where = scan.Slices.Count > 1 ? $", in the upper quartile of {Wording.Count(fits.Length, "slice")}" : "";
        ConsistencyCheck check = scan.Check(context.Cancellation);

        // An image that misses its data is no better than they are consistent, and the sample knows the cause. With truncation,
        // most of the image's residual is that of the estimate outside the field, so the sample alone can tell.
        if (typical.Grade > FitGrade.Good && check.Fit is { } sample)
        {
            double own = tally[2] > 0 ? 0 : typical.Effect;
            typical = typical with { Effect = Math.Max(own, sample.Effect), Diagnosis = sample.Diagnosis };
        }

        string text = $"{FitWording.Name(typical.Grade)}: the residual is {typical.Ratio:0.0#} times the noise{where}";
        context.Tell([new("Fit", text) { Value = typical }]);
        if (typical.Grade >= FitGrade.Poor && !(check.Fit?.Grade >= typical.Grade))
            context.Warn(check.WarningFor(typical));
    }
}
