using System.Text.Json;

namespace LearnedGradient.IO;

/// <summary>Filtered back-projection, which for a cone beam is FDK.</summary>
public sealed record FbpMethod : Method
{
    /// <summary>The window on the ramp.</summary>
    public FbpFilter Filter { get; init; } = FbpFilter.Hann;

    /// <summary>Where the window ends, as a fraction of the Nyquist frequency; by default 1.</summary>
    public double? Cutoff { get; init; }

    /// <inheritdoc/>
    public override string Name => "fbp";

    internal override int BytesPerPixel => 60;

    internal override bool FitsData => false;

    private string Description => $"{JsonNamingPolicy.KebabCaseLower.ConvertName($"{Filter}")}, cut-off {Cutoff ?? 1:G3}";

    internal override Method Tune(Trial trial, Action<double, string> report) =>
        this with { Cutoff = Cutoff ?? new BaselineTuning(trial, report).FbpCutoff(Filter) };

    internal override PreparedMethod Prepare(
        Acquisition acquisition, ReconstructionSettings settings, Func<Tensor> sample, JobContext context) =>
        new(new FbpReconstructor(acquisition, Filter, Cutoff ?? 1) { Settings = settings }, Description);

    internal override PreparedCone Prepare(ConeSafeguard guard, Tensor sample, JobContext context) =>
        new((slab, _) => new FdkReconstructor(slab, Filter, Cutoff ?? 1), FdkReconstructor.Cost, $"FDK, {Description}");
}
