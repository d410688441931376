namespace LearnedGradient.IO;

/// <summary>Total-variation reconstruction. Given a weight, form or constraint, an evaluation tries no other form.</summary>
public sealed record TvMethod : Method
{
    // The paper's count on small images. TV has settled long before, and larger ones take the usual count.
    private const int PaperIterations = 1000;

    /// <summary>The regularization weight λ; by default it follows the noise of each slice.</summary>
    public double? Weight { get; init; }

    /// <summary>The number of iterations; by default 300, or 1000 in an evaluation of up to 128 x 128 pixels.</summary>
    public int? Iterations { get; init; }

    /// <summary>Whether TV sums the length of the gradient; by default it sums the absolute values of its parts.</summary>
    public bool? Isotropic { get; init; }

    /// <summary>Whether the image may go below zero.</summary>
    public bool? AllowNegative { get; init; }

    /// <inheritdoc/>
    public override string Name => "tv";

    internal override double Effort => 50;

    private TvOptions Options => new()
    {
        Weight = Weight,
        Iterations = Iterations ?? new TvOptions().Iterations,
        Isotropic = Isotropic ?? false,
        NonNegative = AllowNegative != true,
    };

    internal override Method Tune(Trial trial, Action<double, string> report)
    {
        TvOptions tv = (this with { Iterations = Iterations ?? (Trial.IsSmall(trial.System) ? PaperIterations : null) }).Options;
        if (Weight is null)
            tv = new BaselineTuning(trial, report).Tv(tv, tryVariants: (Isotropic ?? AllowNegative) is null);
        return new TvMethod
        {
            Weight = tv.Weight,
            Iterations = tv.Iterations,
            Isotropic = tv.Isotropic,
            AllowNegative = !tv.NonNegative,
        };
    }

    internal override PreparedMethod Prepare(SystemModel system, Func<Tensor> typical, JobContext context)
    {
        var reconstructor = new GuardedReconstructor(system, TvReconstructor.AlgorithmFor(Options));
        double weight = Weight ?? TvWeight.For(reconstructor.Posed, system.Sample ?? typical());
        string each = Weight is null && system.Sample is null ? "; each slice's weight follows its own noise" : "";
        return new(reconstructor, Describe(Options with { Weight = weight }) + each);
    }

    private static string Describe(TvOptions tv) =>
        $"weight {tv.Weight:G3}, {(tv.Isotropic ? "isotropic" : "anisotropic")}, {(tv.NonNegative ? "non-negative, " : "")}" +
        $"{tv.Iterations} iterations";
}
