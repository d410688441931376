using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// FBP's back-projector for a fan. Spread along its ray, a cell must reach a pixel with the weight R / L, where L is the
/// pixel's distance from the source. With <c>t = y cos θ - x sin θ</c>, <c>L = R cos γ + t</c>, and the power of a point is
/// <c>L (R cos γ - t) = R² - x² - y²</c>. So <c>R / L = (cos γ + sin θ x / R - cos θ y / R) / (1 - (x² + y²) / R²)</c>:
/// three parallel back-projections, each with a factor on the rays and one on the pixels.
/// </summary>
/// <remarks>
/// Filtering after rebinning would need only one. But the ramp would then amplify the moiré of spreading the rays, and
/// interpolating between the fan's views instead blurs the image's rim.
/// </remarks>
internal sealed unsafe class FanBackProjector<T> : ISliceProjector
    where T : unmanaged, ISimd<T>
{
    public const int Terms = 3;

    private readonly FanBeam fan;
    private readonly ParallelViews dense;
    private readonly FanRebinning rebinning;
    private readonly Gridding<T> gridding;

    // cos γ of each parallel cell, and x / R of each column.
    private readonly float[] cosines, xs;

    public FanBackProjector(FanBeam fan, Footprint footprint)
    {
        (this.fan, dense) = (fan, FanRebinning.DenseViews(fan, footprint));
        rebinning = new FanRebinning(fan, [.. Enumerable.Range(-1, Rays).Select(ray => ray / 2.0)], dense, wholeCircle: true);
        gridding = new Gridding<T>(dense, footprint);
        cosines = [.. Enumerable.Range(0, dense.Cells).Select(cell =>
            (float)Math.Sqrt(Math.Max(0, 1 - Math.Pow((cell - dense.Center) * dense.Spacing / fan.SourceToAxis, 2))))];
        xs = [.. Enumerable.Range(0, fan.Image.Columns).Select(column => (float)(fan.Image.X(column) / fan.SourceToAxis))];
    }

    /// <summary>
    /// Each view gets a ray between each two cells, and one beyond each end. That much of the linear interpolation then widens
    /// with the fan, as it does in <see cref="PixelSweep"/>, and no gaps open between the rays.
    /// </summary>
    private int Rays => 2 * fan.Detector.Count + 1;

    public void Project(float* image, float* sinogram)
    {
        using var scratch = new Scratch();
        float* circle = scratch.TakeZeroed(2 * dense.Floats), pixels = scratch.Take(fan.Image.Rows * xs.Length);
        for (int term = 0; term < Terms; term++)
        {
            Compute.For(fan.Image.Rows, row => WeighRow(term, row, image, pixels, add: false));
            gridding.Project(pixels, (view, cells) => Unfold(term, view, cells, circle));
        }

        float* rays = scratch.Take(fan.Angles.Count * Rays);
        rebinning.Gather(circle, rays);
        Compute.For(fan.Angles.Count, view => Coarsen(rays + view * Rays, sinogram + view * fan.Detector.Count));
    }

    public void BackProject(float* sinogram, float* image)
    {
        using var scratch = new Scratch();
        float* circle = scratch.Take(2 * dense.Floats);
        using (var brief = new Scratch())
        {
            float* rays = brief.Take(fan.Angles.Count * Rays);
            Compute.For(fan.Angles.Count, view => Refine(sinogram + view * fan.Detector.Count, rays + view * Rays));
            rebinning.Spread(rays, circle);
        }

        float* pixels = scratch.Take(fan.Image.Rows * xs.Length);
        for (int term = 0; term < Terms; term++)
        {
            gridding.BackProject((view, cells) => Fold(term, view, circle, cells), pixels);
            Compute.For(fan.Image.Rows, row => WeighRow(term, row, pixels, image, add: term > 0));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Refine(float* cells, float* rays)
    {
        float before = 0;
        for (float* end = cells + fan.Detector.Count; cells < end; before = *cells++, rays += 2)
            (rays[0], rays[1]) = ((before + *cells) / 2, *cells);
        *rays = before / 2;
    }

    [MethodImpl(Simd.Hot)]
    private void Coarsen(float* rays, float* cells)
    {
        for (float* end = cells + fan.Detector.Count; cells < end; rays += 2)
            *cells++ = rays[1] + (rays[0] + rays[2]) / 2;
    }

    /// <summary>A term's view, from both halves of the circle. They share cos γ; sin θ and cos θ change sign.</summary>
    [MethodImpl(Simd.Hot)]
    private void Fold(int term, int view, float* circle, Span<float> cells)
    {
        float* near = circle + view * dense.Cells, far = near + dense.Floats;
        float factor = Factor(term, view);
        fixed (float* target = cells, cos = cosines)
        {
            int cell = 0;
            for (; cell + T.Count <= cells.Length; cell += T.Count)
                Fold<T>(term, factor, near + cell, far + cell, cos + cell, target + cell);
            for (; cell < cells.Length; cell++)
                Fold<Float1>(term, factor, near + cell, far + cell, cos + cell, target + cell);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Fold<TWidth>(int term, float factor, float* near, float* far, float* cos, float* target)
        where TWidth : unmanaged, ISimd<TWidth>
    {
        (TWidth a, TWidth b) = (TWidth.Load(near), TWidth.Load(far));
        (term == 0 ? (a + b) * TWidth.Load(cos) : (a - b) * TWidth.Broadcast(factor)).Store(target);
    }

    [MethodImpl(Simd.Hot)]
    private void Unfold(int term, int view, Span<float> cells, float* circle)
    {
        float* near = circle + view * dense.Cells, far = near + dense.Floats;
        float factor = Factor(term, view);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            float value = cells[cell] * (term == 0 ? cosines[cell] : factor);
            near[cell] += value;
            far[cell] += term == 0 ? value : -value;
        }
    }

    private float Factor(int term, int view) =>
        (float)(term == 1 ? Math.Sin(dense.Radians[view]) : Math.Cos(dense.Radians[view]));

    /// <summary>1, x / R or -y / R, over the power of the point.</summary>
    [MethodImpl(Simd.Hot)]
    private void WeighRow(int term, int row, float* source, float* target, bool add)
    {
        float y = (float)(fan.Image.Y(row) / fan.SourceToAxis), room = 1 - y * y;
        (float constant, float perX) = term switch { 0 => (1, 0), 1 => (0, 1), _ => (-y, 0) };
        int at = row * xs.Length;
        foreach (float x in xs)
        {
            target[at] = (add ? target[at] : 0) + source[at] * (constant + perX * x) / (room - x * x);
            at++;
        }
    }
}
