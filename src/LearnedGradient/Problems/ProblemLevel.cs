namespace LearnedGradient;

/// <summary>A linear form of an inverse problem on one grid of a pyramid.</summary>
/// <param name="Restrict">From the measured data to this level's.</param>
/// <param name="Forward">From this level's images to its data. Its <see cref="Operator.Domain"/> gives the grid.</param>
/// <param name="Inverse">A rough inverse that never overshoots: <c>Inverse Forward</c> has a norm near 1.</param>
public sealed record ProblemLevel(Operator Restrict, LinearOperator Forward, LinearOperator Inverse)
{
    internal const int TraitCount = 2, ConditionCount = 14;

    /// <summary>Zeroes the pixels of which the data say nothing; null if there are none.</summary>
    public LinearOperator? Support { get; init; }

    /// <summary>From this level's data to the size of the noise in an image, per item of the batch; null if unknown.</summary>
    public Operator? Noise { get; init; }

    /// <summary>The typical value of the images, if it is known beforehand.</summary>
    internal double? Amplitude { get; init; }

    /// <summary>Numbers near 1 that tell a network how ill-posed the problem is.</summary>
    internal float[] Traits { get; init; } = new float[TraitCount];

    /// <summary>
    /// From this level's data to a fuller account of them and of the problem: <c>[batch, condition]</c>, near 1.
    /// </summary>
    internal Func<Tensor, Tensor>? Conditions { get; init; }

    /// <summary>Whether the data pin down most of the image, so that a few iterations will do.</summary>
    internal bool IsWellPosed { get; init; }

    /// <summary>The same level with its surplus measurements averaged together, if it has any.</summary>
    internal Lazy<ProblemLevel>? Condensed { get; init; }

    /// <summary>From a residual and the data to the part of the residual that is surely not noise, if that can be told.</summary>
    internal Func<Tensor, Tensor, Tensor>? Bias { get; init; }

    /// <summary>From a residual to its broad part, if the data pin that down whatever their noise.</summary>
    internal Func<Tensor, Tensor>? Broad { get; init; }

    internal long[] Grid => Forward.Domain.Shape is [> 0 and long rows, > 0 and long columns]
        ? [rows, columns]
        : throw new ArgumentException($"A level's operator must declare images of one size, but takes {Forward.Domain}.");

    /// <summary>The logarithm spreads noise from a thousandth of the amplitude to all of it over about 0 to 1.5.</summary>
    internal static Tensor NoiseTrait(Tensor noise) => log1p(noise * 300) / 4;

    /// <summary>A network leaves faint, smooth errors, which the data can measure. This plain step removes them.</summary>
    internal Tensor WithoutBias(Tensor images, Tensor data)
    {
        if (Bias is null)
            return images;
        Tensor g = Restrict.Apply(data);
        return images + Inverse.Apply(Bias(g - Forward.Apply(images), g));
    }

    /// <summary>
    /// A network also shrinks a faint region, by too little to stand out of the residual's noise. So where the data allow it,
    /// all that is broad is taken from them.
    /// </summary>
    internal Tensor AsMeasured(Tensor images, Tensor data) =>
        Broad is null ? WithoutBias(images, data) : images + Inverse.Apply(Broad(Restrict.Apply(data) - Forward.Apply(images)));
}
