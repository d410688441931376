using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>Where each cell of a target panel lies on a source panel in the same plane.</summary>
/// <param name="Row">The source's fractional row, as a function of the target's row and cell.</param>
/// <param name="Cell">The source's fractional cell.</param>
internal readonly record struct PanelMap(Affine Row, Affine Cell)
{
    /// <summary>The samples along each axis that one value is made of, starting one before the position's own.</summary>
    public const int Taps = 4;

    public static PanelMap Between(FlatPanel source, FlatPanel target)
    {
        var (corner, below, beside) = (At(0, 0), At(1, 0), At(0, 1));
        return new PanelMap(
            new((float)corner.Row, (float)(below.Row - corner.Row), (float)(beside.Row - corner.Row)),
            new((float)corner.Cell, (float)(below.Cell - corner.Cell), (float)(beside.Cell - corner.Cell)));

        (double Row, double Cell) At(int row, int cell)
        {
            (double u, double v) = target.Position(row, cell);
            return source.Locate(u, v);
        }
    }

    /// <summary>A tap's sample. The panel's edges go on for ever.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Sample(float position, int tap, int count) =>
        (int)MathF.Min(MathF.Max(MathF.Floor(position) + (tap - 1), 0), count - 1);

    /// <summary>A tap's weight in Catmull and Rom's cubic. Linear interpolation would blur a rolled scan visibly.</summary>
    [MethodImpl(Simd.Inline)]
    public static float Weight(float position, int tap)
    {
        float d = MathF.Abs(position - MathF.Floor(position) - (tap - 1));
        return d < 1 ? (1.5f * d - 2.5f) * d * d + 1 : ((2.5f - 0.5f * d) * d - 4) * d + 2;
    }
}

/// <summary>
/// Interpolates data <c>[detector row, view, cell]</c> from one panel onto another that is rolled against it. Over long runs
/// of a row the taps are consecutive cells, and all views share their weights.
/// </summary>
internal sealed unsafe class PanelResampler(FlatPanel source, FlatPanel target, int views)
{
    private const int Taps = PanelMap.Taps;

    private readonly PanelMap map = PanelMap.Between(source, target);

    /// <summary>Adds to the target's data; or, if transposed, to the source's.</summary>
    public void Add(float* sourceData, float* targetData, bool transposed)
    {
        int groups = Math.Min(views, Compute.Threads);
        Compute.For(groups, group =>
        {
            (float[] weights, List<Run> runs) = (new float[Taps * Taps * target.Count], []);
            for (int row = 0; row < target.Rows; row++)
            {
                Plan(row, weights, runs);
                for (int view = group * views / groups; view < (group + 1) * views / groups; view++)
                {
                    float* targetRow = targetData + ((nint)row * views + view) * target.Count;
                    Apply(runs, weights, sourceData + view * source.Count, targetRow, transposed);
                }
            }
        });
    }

    [MethodImpl(Simd.Hot)]
    private static void Apply(List<Run> runs, float[] weights, float* sourceView, float* targetRow, bool transposed)
    {
        fixed (float* allWeights = weights)
        {
            foreach (Run run in runs)
            {
                float* weight = allWeights + run.Weights, a = sourceView + run.Source, b = targetRow + run.Target;
                float* from = transposed ? b : a, to = transposed ? a : b;
                int i = 0;
                for (; i + Vector<float>.Count <= run.Length; i += Vector<float>.Count)
                    Vector.MultiplyAddEstimate(Vector.Load(weight + i), Vector.Load(from + i), Vector.Load(to + i)).Store(to + i);
                for (; i < run.Length; i++)
                    to[i] = float.MultiplyAddEstimate(weight[i], from[i], to[i]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Plan(int row, float[] weights, List<Run> runs)
    {
        runs.Clear();
        for (int tap = 0, next = 0; tap < Taps * Taps; tap++)
        {
            Run run = default;
            for (int cell = 0; cell < target.Count; cell++, next++)
            {
                (float y, float x) = (map.Row.At(row, cell), map.Cell.At(row, cell));
                weights[next] = PanelMap.Weight(y, tap / Taps) * PanelMap.Weight(x, tap % Taps);
                nint sample = (nint)PanelMap.Sample(y, tap / Taps, source.Rows) * views * source.Count
                    + PanelMap.Sample(x, tap % Taps, source.Count);
                if (cell > 0 && sample != run.Source + run.Length)
                    runs.Add(run);
                run = cell > 0 && sample == run.Source + run.Length
                    ? run with { Length = run.Length + 1 }
                    : new Run(sample, cell, next, 1);
            }

            runs.Add(run);
        }
    }

    /// <summary>Consecutive cells of the target, with one tap each in consecutive cells of the source.</summary>
    private readonly record struct Run(nint Source, int Target, int Weights, int Length);
}
