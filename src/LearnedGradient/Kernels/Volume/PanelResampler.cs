using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LearnedGradient.Kernels;

/// <summary>
/// Interpolates data <c>[detector row, view, cell]</c> from one detector onto another that has the same source. A view is first
/// copied with a border that repeats its edges, so that a pixel's sixteen taps are always four short vectors.
/// </summary>
internal sealed unsafe class PanelResampler(VectorGeometry source, VectorGeometry target)
{
    // Positions are held within one pixel of the detector, and their taps reach this far before and after it.
    private const int Before = 2, After = 3;

    private readonly PanelMap[] maps =
        [.. Enumerable.Range(0, source.ViewCount).Select(view => PanelMap.Between(target, source, view))];
    private readonly int rows = source.DetectorRows, cells = source.DetectorColumns;

    private int Pitch => Before + cells + After;

    /// <summary>Fills the target's data; or, if transposed, the source's.</summary>
    public void Run(float* sourceData, float* targetData, bool transposed)
    {
        int views = maps.Length, groups = Math.Min(views, Compute.Threads), width = target.DetectorColumns;
        Compute.For(groups, group =>
        {
            using var scratch = new Scratch();
            int length = (Before + rows + After) * Pitch;
            float* bordered = scratch.Take(length);
            float* ys = scratch.Take(width + Float8.Count), xs = scratch.Take(width + Float8.Count);
            for (int view = group * views / groups; view < (group + 1) * views / groups; view++)
            {
                if (transposed)
                    new Span<float>(bordered, length).Clear();
                else
                    Unfold(sourceData + (nint)view * cells, bordered);

                for (int row = 0; row < target.DetectorRows; row++)
                {
                    Locate(maps[view], row, width, ys, xs);
                    Interpolate(bordered + Pitch + 1, ys, xs, targetData + ((nint)row * views + view) * width, width, transposed);
                }

                if (transposed)
                    Fold(bordered, sourceData + (nint)view * cells);
            }
        });
    }

    /// <summary>The four weights of <see cref="PanelMap.Weight"/>, as one polynomial in the position's fraction.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector128<float> Weights(float fraction)
    {
        var t = Vector128.Create(fraction);
        Vector128<float> sum =
            Vector128.MultiplyAddEstimate(Vector128.Create(-0.5f, 1.5f, -1.5f, 0.5f), t, Vector128.Create(1, -2.5f, 2, -0.5f));
        sum = Vector128.MultiplyAddEstimate(sum, t, Vector128.Create(-0.5f, 0, 0.5f, 0));
        return Vector128.MultiplyAddEstimate(sum, t, Vector128.Create(0f, 1, 0, 0));
    }

    /// <summary>The source's place for each pixel of a target row. Between flat detectors, a vector of them at a time.</summary>
    [MethodImpl(Simd.Hot)]
    private void Locate(in PanelMap map, int row, int width, float* ys, float* xs)
    {
        bool isFlat = map.From.ColumnAngle == 0 && map.To.ColumnAngle == 0;
        for (int cell = 0; cell < width && !isFlat; cell++)
            (ys[cell], xs[cell], _) = map.At(row, cell);

        float up = row - map.From.Row;
        for (int cell = 0; cell < width; cell += Vector256<float>.Count)
        {
            Vector256<float> y = Vector256.Load(ys + cell), x = Vector256.Load(xs + cell);
            if (isFlat)
            {
                Vector256<float> aside =
                    Vector256<float>.Indices + Vector256.Create((float)cell) - Vector256.Create(map.From.Column);
                Vector256<float> depth = Vector256.Abs(Along(map.Ahead, aside, up)) + Vector256.Create(PanelMap.MinDepth);
                y = Vector256.Create(map.To.Row) + Along(map.Up, aside, up) / depth;
                x = Vector256.Create(map.To.Column) + Along(map.Aside, aside, up) / depth;
            }

            // What is not a number becomes the first pixel too, so no index can leave the copy.
            Vector256.MinNumber(Vector256.MaxNumber(y, -Vector256<float>.One), Vector256.Create((float)rows)).Store(ys + cell);
            Vector256.MinNumber(Vector256.MaxNumber(x, -Vector256<float>.One), Vector256.Create((float)cells)).Store(xs + cell);
        }

        [MethodImpl(Simd.Inline)]
        static Vector256<float> Along(RayForm form, Vector256<float> aside, float up) =>
            Vector256.Create(form.PerAhead) + form.PerAside * aside + Vector256.Create(form.PerUp * up);
    }

    /// <summary><c>first</c> is the first tap of the place (0, 0).</summary>
    [MethodImpl(Simd.Hot)]
    private void Interpolate(float* first, float* ys, float* xs, float* line, int width, bool transposed)
    {
        nint pitch = Pitch;
        for (int cell = 0; cell < width; cell++)
        {
            float y = MathF.Floor(ys[cell]), x = MathF.Floor(xs[cell]);
            float* a = first + float.ConvertToIntegerNative<int>(y) * pitch + float.ConvertToIntegerNative<int>(x);
            float* b = a + pitch, c = b + pitch, d = c + pitch;
            Vector128<float> down = Weights(ys[cell] - y), along = Weights(xs[cell] - x);
            Vector128<float> ofA = Vector128.Shuffle(down, Vector128.Create(0));
            Vector128<float> ofB = Vector128.Shuffle(down, Vector128.Create(1));
            Vector128<float> ofC = Vector128.Shuffle(down, Vector128.Create(2));
            Vector128<float> ofD = Vector128.Shuffle(down, Vector128.Create(3));
            if (transposed)
            {
                along *= line[cell];
                Vector128.MultiplyAddEstimate(along, ofA, Vector128.Load(a)).Store(a);
                Vector128.MultiplyAddEstimate(along, ofB, Vector128.Load(b)).Store(b);
                Vector128.MultiplyAddEstimate(along, ofC, Vector128.Load(c)).Store(c);
                Vector128.MultiplyAddEstimate(along, ofD, Vector128.Load(d)).Store(d);
            }
            else
            {
                line[cell] = Vector128.Sum(along * (
                    Vector128.MultiplyAddEstimate(Vector128.Load(a), ofA, Vector128.Load(b) * ofB)
                    + Vector128.MultiplyAddEstimate(Vector128.Load(c), ofC, Vector128.Load(d) * ofD)));
            }
        }
    }

    private void Unfold(float* view, float* bordered)
    {
        for (int row = -Before; row < rows + After; row++, bordered += Pitch)
        {
            ReadOnlySpan<float> line = Line(view, row);
            new Span<float>(bordered, Before).Fill(line[0]);
            line.CopyTo(new(bordered + Before, cells));
            new Span<float>(bordered + Before + cells, After).Fill(line[^1]);
        }
    }

    /// <summary>The transpose of <see cref="Unfold"/>.</summary>
    private void Fold(float* bordered, float* view)
    {
        for (int row = 0; row < rows; row++)
            Line(view, row).Clear();
        for (int row = -Before; row < rows + After; row++, bordered += Pitch)
        {
            Span<float> line = Line(view, row);
            Spans.Add(line, new ReadOnlySpan<float>(bordered + Before, cells), line);
            line[0] += Spans.Sum(new ReadOnlySpan<float>(bordered, Before));
            line[^1] += Spans.Sum(new ReadOnlySpan<float>(bordered + Before + cells, After));
        }
    }

    private Span<float> Line(float* view, int row) => new(view + (nint)Math.Clamp(row, 0, rows - 1) * maps.Length * cells, cells);
}
