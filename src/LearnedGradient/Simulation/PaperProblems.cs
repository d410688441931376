namespace LearnedGradient;

/// <summary>The paper's two scanners.</summary>
public static class PaperProblems
{
    /// <summary>The ellipses' Gaussian noise, as a fraction of the sinogram's mean absolute value.</summary>
    public const double EllipsesNoise = 0.05;

    /// <summary>30 parallel views of 182 detector pixels, for 128 x 128 pixels; line integrals.</summary>
    public static Acquisition Ellipses { get; } =
        new(new ParallelBeam(Angles.Even(30, 3, 6), new Detector(182, 0.99461174), new ImageGrid(128, 128)));

    /// <summary>1000 fan views of 1000 detector pixels, for 512 x 512 pixels of 0.5 mm; counts from 10,000 photons.</summary>
    public static Acquisition Heads { get; } = new(
        new FanBeam(Angles.Even(1000, 0.18, 0.36), new Detector(1000, 0.72), 500, 1000, new ImageGrid(512, 512, 0.5)),
        new PhotonCounts(10_000, 0.02));
}
