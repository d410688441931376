using System.Text.Json.Serialization;

namespace LearnedGradient;

/// <summary>The size of some sinograms, as line integrals.</summary>
/// <param name="Magnitude">The mean absolute value. Model files call it "level".</param>
/// <param name="Noise">The estimated sigma.</param>
internal sealed record DataStatistics([property: JsonPropertyName("level")] double Magnitude, double Noise)
{
    public static DataStatistics Of(Acquisition acquisition, Tensor sinograms)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor integrals = acquisition.LineIntegrals(sinograms.reshape(-1, sinograms.size(-2), sinograms.size(-1)));
        return new(integrals.abs().mean().item<float>(), NoiseEstimate.Sigma(integrals).mean().item<float>());
    }
}
