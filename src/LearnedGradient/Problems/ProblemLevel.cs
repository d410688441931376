namespace LearnedGradient;

/// <summary>A linear form of an inverse problem on one grid of a pyramid.</summary>
/// <param name="Restrict">From the measured data to this level's.</param>
/// <param name="Forward">From this level's images to its data. Its <see cref="Operator.Domain"/> gives the grid.</param>
/// <param name="Inverse">A preconditioner that never overshoots: <c>Inverse Forward</c> has a norm near 1.</param>
public sealed record ProblemLevel(Operator Restrict, LinearOperator Forward, LinearOperator Inverse)
{
    internal const int IllPosednessCount = 2, ConditionCount = 14;

    /// <summary>Zeroes the pixels of which the data say nothing; null if there are none.</summary>
    public LinearOperator? Support { get; init; }

    /// <summary>From this level's data to the size of the noise in an image, per item of the batch; null if unknown.</summary>
    public Operator? Noise { get; init; }

    /// <summary>The typical value of the images, if it is known beforehand.</summary>
    internal double? Amplitude { get; init; }

    /// <summary>Numbers near 1 that tell a network how ill-posed the problem is.</summary>
    internal float[] IllPosedness { get; init; } = new float[IllPosednessCount];

    /// <summary>
    /// From this level's data to a fuller account of them and of the problem: <c>[batch, condition]</c>, near 1.
    /// </summary>
    internal Func<Tensor, Tensor>? Conditions { get; init; }

    /// <summary>Whether the data pin down most of the image, so that a few iterations will do.</summary>
    internal bool IsWellPosed { get; init; }

    /// <summary>The same level with its surplus measurements averaged together, if it has any.</summary>
    internal Lazy<ProblemLevel>? Condensed { get; init; }

    /// <summary>The filter of <see cref="MatchLowFrequencies"/>; null if the problem has none.</summary>
    internal LowPassFilter? LowPass { get; init; }

    /// <summary>
    /// From one item of this level's data, in units of its amplitude, to the scale of the finest level that they support.
    /// </summary>
    internal Func<Tensor, int>? SupportedScale { get; init; }

    /// <summary>Interpolates this level's images onto the full grid. A problem with a supported scale has it.</summary>
    internal Func<Tensor, Tensor>? Enlarge { get; init; }

    /// <summary>What may stand for the operators where the data are dense.</summary>
    internal Lazy<RoundTrip>? RoundTrip { get; init; }

    /// <summary>Set if the images are the slices of one volume, which the operators take whole.</summary>
    internal VolumeContext? Volume { get; init; }

    internal long[] Grid => Forward.Domain.Shape is [.., > 0 and long rows, > 0 and long columns]
        ? [rows, columns]
        : throw new ArgumentException($"A level's operator must declare images of one size, but takes {Forward.Domain}.");

    /// <summary>The logarithm spreads noise from a thousandth of the amplitude to all of it over about 0 to 1.5.</summary>
    internal static Tensor NoiseFeature(Tensor noise) => log1p(noise * 300) / 4;

    internal static Tensor NoiseOfFeature(Tensor feature) => expm1(4 * feature) / 300;

    internal Tensor WithinSupport(Tensor images) => Support?.Apply(images) ?? images.clone();

    /// <summary>The preconditioned gradient step that would bring images nearer to this level's data.</summary>
    internal Tensor Correction(Tensor images, Tensor g) => Tensors.Scoped(() => Inverse.Apply(Residual(images, g)));

    /// <summary>
    /// Low-frequency data consistency. A network leaves faint, smooth errors and shrinks faint regions. The data can measure
    /// both, so one plain step on the smooth part of the residual removes them.
    /// </summary>
    internal Tensor MatchLowFrequencies(Tensor images, Tensor data, bool takesNoise) => LowPass is null
        ? images
        : Tensors.Scoped(() =>
        {
            Tensor g = Restrict.Apply(data), residual = Residual(images, g);
            LowPass(residual, g, takesNoise);
            return Inverse.Apply(residual).add_(images);
        });

    /// <summary>In place where autograd allows it, since a volume's data are large.</summary>
    private Tensor Residual(Tensor images, Tensor g) => Forward.Apply(images) switch
    {
        var predicted when is_grad_enabled() => g - predicted,
        var predicted when predicted.IsPlain() && predicted.is_contiguous() && g.IsPlain() =>
            predicted.InParts(g, (residual, data) => Spans.Subtract(data, residual, residual)),
        var predicted => predicted.neg_().add_(g),
    };
}

/// <summary>Leaves only the smooth part of a residual, in place.</summary>
/// <param name="residual">The data less their prediction.</param>
/// <param name="data">The data, which show their noise.</param>
/// <param name="takesNoise">Whether to keep all that is smooth, or only what stands out from the noise.</param>
internal delegate void LowPassFilter(Tensor residual, Tensor data, bool takesNoise);
