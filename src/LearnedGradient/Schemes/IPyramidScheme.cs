namespace LearnedGradient;

/// <summary>From the corrections <c>[batch, row, column]</c> and states of some images to their next states.</summary>
internal delegate Tensor Update(Tensor correction, Tensor state);

/// <summary>The parts of a scheme that climbs from coarse grids to the full one, for <see cref="VolumeDescent"/>.</summary>
internal interface IPyramidScheme
{
    /// <summary>For each iteration, how much coarser its grid is than the image.</summary>
    IReadOnlyList<int> Scales { get; }

    /// <summary>Whether it takes <see cref="ProblemLevel.Condensed"/> levels.</summary>
    bool Condenses { get; }

    /// <summary>The channels of the state after the image.</summary>
    int Memory { get; }

    bool Skips(ProblemLevel level, int iteration);

    /// <summary>Each iteration's update for any number of images, adapted to the mean of a sample of the level's data.</summary>
    Func<int, Update> UpdatesFor(ProblemLevel level, Tensor sample);
}
