using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>A <see cref="JosephRay"/> as four floats.</summary>
internal readonly struct Ray(JosephRay ray)
{
    private readonly float start = (float)ray.Start;
    private readonly float slope = (float)ray.Slope;
    private readonly float flat = ray.Flat ? 1 : 0;

    public float StepLength { get; } = (float)ray.StepLength;

    public bool Flat => flat > 0;

    /// <summary>The fractional column in a row; or, if the ray is flat, the fractional row in a column.</summary>
    public float Crossing(int step) => start + slope * step;
}
