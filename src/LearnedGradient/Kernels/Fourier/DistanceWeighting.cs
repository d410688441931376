using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// Gives a fan projector the weight that FBP needs: R / L, where L is a pixel's distance from the source. Along a ray, with
/// <c>t = y cos θ - x sin θ</c>, <c>L = R cos γ + t</c>, and the power of a point is <c>L (R cos γ - t) = R² - x² - y²</c>.
/// So <c>R / L = (cos γ + sin θ x / R - cos θ y / R) / (1 - (x² + y²) / R²)</c>: three terms, each a factor on the rays times
/// one on the pixels.
/// </summary>
/// <remarks>
/// Filtering after rebinning would need one term. But the ramp would then amplify the moiré of spreading rays, and
/// interpolating between the fan's views in its place blurs the image's rim.
/// </remarks>
internal sealed unsafe class DistanceWeighting : ISliceProjector
{
    public const int Terms = 3;

    private readonly FanBeam fan;
    private readonly ISliceProjector plain;

    // sin γ and cos γ of each cell, and x / R of each column.
    private readonly float[] sines, cosines, xs;

    public DistanceWeighting(FanBeam fan, ISliceProjector plain)
    {
        (this.fan, this.plain) = (fan, plain);
        double[] gammas = [.. Enumerable.Range(0, Cells).Select(cell => FanRebinning.Gamma(fan, cell))];
        (sines, cosines) = ([.. gammas.Select(gamma => (float)Math.Sin(gamma))], [.. gammas.Select(gamma => (float)Math.Cos(gamma))]);
        xs = [.. Enumerable.Range(0, Columns).Select(column => (float)(fan.Image.X(column) / fan.SourceToAxis))];
    }

    private int Cells => fan.Detector.Count;

    private int Columns => fan.Image.Columns;

    public void Project(float* image, float* sinogram)
    {
        using var scratch = new Scratch();
        float* pixels = scratch.Take(fan.Image.Rows * Columns), rays = scratch.Take(fan.Angles.Count * Cells);
        for (int term = 0; term < Terms; term++)
        {
            Compute.For(fan.Image.Rows, row => WeighRow(term, row, image, pixels, add: false));
            plain.Project(pixels, rays);
            Compute.For(fan.Angles.Count, view => WeighView(term, view, rays, sinogram, add: term > 0));
        }
    }

    public void BackProject(float* sinogram, float* image)
    {
        using var scratch = new Scratch();
        float* pixels = scratch.Take(fan.Image.Rows * Columns), rays = scratch.Take(fan.Angles.Count * Cells);
        for (int term = 0; term < Terms; term++)
        {
            Compute.For(fan.Angles.Count, view => WeighView(term, view, sinogram, rays, add: false));
            plain.BackProject(rays, pixels);
            Compute.For(fan.Image.Rows, row => WeighRow(term, row, pixels, image, add: term > 0));
        }
    }

    /// <summary>cos γ, sin θ or cos θ, with θ = β - γ.</summary>
    [MethodImpl(Simd.Hot)]
    private void WeighView(int term, int view, float* source, float* target, bool add)
    {
        (double sin, double cos) = double.SinCosPi(fan.Angles[view] / 180);
        (float perCosine, float perSine) = term switch { 0 => (1, 0), 1 => ((float)sin, (float)-cos), _ => ((float)cos, (float)sin) };
        for (int cell = 0, at = view * Cells; cell < cosines.Length; cell++, at++)
            target[at] = (add ? target[at] : 0) + source[at] * (perCosine * cosines[cell] + perSine * sines[cell]);
    }

    /// <summary>1, x / R or -y / R, over the power of the point.</summary>
    [MethodImpl(Simd.Hot)]
    private void WeighRow(int term, int row, float* source, float* target, bool add)
    {
        float y = (float)(fan.Image.Y(row) / fan.SourceToAxis), room = 1 - y * y;
        (float constant, float perX) = term switch { 0 => (1, 0), 1 => (0, 1), _ => (-y, 0) };
        for (int column = 0, at = row * Columns; column < xs.Length; column++, at++)
            target[at] = (add ? target[at] : 0) + source[at] * (constant + perX * xs[column]) / (room - xs[column] * xs[column]);
    }
}
