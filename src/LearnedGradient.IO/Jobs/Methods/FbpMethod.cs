using System.Text.Json;

namespace LearnedGradient.IO;

/// <summary>Filtered back-projection, which for a volume is FDK.</summary>
public sealed record FbpMethod : Method
{
    /// <summary>The window that apodizes the ramp filter.</summary>
    public FbpFilter Filter { get; init; } = FbpFilter.Hann;

    /// <summary>The filter's cut-off, as a fraction of the Nyquist frequency; by default 1.</summary>
    public double? Cutoff { get; init; }

    /// <inheritdoc/>
    public override string Name => "fbp";

    internal override bool FitsData => false;

    /// <summary>
    /// Whether to reconstruct all of the object and nothing beyond the field, so that the image predicts the data.
    /// </summary>
    internal bool ExplainsData { get; init; }

    private string Description => $"{JsonNamingPolicy.KebabCaseLower.ConvertName($"{Filter}")}, cut-off {Cutoff ?? 1:G3}";

    internal override Method Tune(Trial trial, Action<double, string> report) =>
        this with { Cutoff = Cutoff ?? new BaselineTuning(trial, report).FbpCutoff(Filter) };

    internal override PreparedMethod Prepare(SystemModel system, Func<Tensor> typical, JobContext context)
    {
        Algorithm fbp = system.HasFbp ? FbpReconstructor.AlgorithmFor(Filter, Cutoff ?? 1) : throw AxisPanels.NoFormula();
        Algorithm whole = new(fbp.Guarded | Flaws.Overhang, fbp.Cost with { Extends = true }, posed =>
        {
            Solver solve = fbp.Create(posed);
            return (data, call) => posed.WithinField(solve(data, call));
        });
        return new(new(system, ExplainsData ? whole : fbp), Description);
    }
}
