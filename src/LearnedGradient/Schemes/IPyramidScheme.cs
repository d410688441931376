using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// From the corrections <c>[batch, row, column]</c> and states of some images to their next states. If there are runs, it may
/// leave the other pixels as they are.
/// </summary>
internal delegate Tensor Update(Tensor correction, Tensor state, PixelRuns? runs = null);

/// <summary>What <see cref="PyramidDescent"/> needs of a scheme that climbs from coarse grids to the full one.</summary>
internal interface IPyramidScheme
{
    /// <summary>For each iteration, how much coarser its grid is than the image.</summary>
    IReadOnlyList<int> Scales { get; }

    /// <summary>Whether it takes <see cref="ProblemLevel.Condensed"/> levels.</summary>
    bool Condenses { get; }

    /// <summary>Whether it may take <see cref="Shortcuts"/>. Models of older formats keep their results.</summary>
    bool TakesShortcuts => false;

    /// <summary>The channels of the state after the image.</summary>
    int Memory { get; }

    /// <summary>How the slices of a volume bear on each other.</summary>
    SliceCoupling CoupleSlices(long slices) => new SmoothingCoupling(this);

    bool Skips(ProblemLevel level, int iteration);

    /// <summary>The choice in <see cref="ProblemLevel.MatchLowFrequencies"/>.</summary>
    bool TakesNoise(ProblemLevel level) => false;

    /// <summary>What the networks are told of each item of a level's data, as <c>[batch, feature]</c>.</summary>
    Tensor Features(ProblemLevel level, Tensor data);

    /// <summary>One iteration's update, given features for each image or one row of them for all.</summary>
    Update UpdateAt(int iteration, Tensor features);
}
