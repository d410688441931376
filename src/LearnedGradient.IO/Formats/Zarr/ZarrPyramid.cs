using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>Writes a level and, as its slices come, the coarser ones, whose voxels are means of 2 x 2 x 2.</summary>
/// <remarks>Where a side is odd its last voxel counts twice, which gives the mean of the voxels that exist.</remarks>
internal sealed class ZarrPyramid<T>
    where T : unmanaged, INumberBase<T>
{
    private const float Share = 1f / 8;

    private readonly StackShape shape;
    private readonly ZarrChunks<T> chunks;
    private readonly ZarrPyramid<T>? coarser;

    /// <summary>The coarser slice that is being made, as it is summed and as it is stored.</summary>
    private readonly float[] means = [];
    private readonly T[] rounded = [];

    public ZarrPyramid(FolderDraft folder, ReadOnlySpan<ZarrLevel> levels)
    {
        (shape, chunks) = (levels[0].Shape, new ZarrChunks<T>(folder, levels[0]));
        if (levels is [_, { Shape.SliceLength: var length }, ..])
            (coarser, means, rounded) = (new ZarrPyramid<T>(folder, levels[1..]), new float[length], new T[length]);
    }

    public void Append(int slice, ReadOnlySpan<T> samples)
    {
        chunks.Write(slice, samples);
        if (coarser is null)
            return;

        AddToMeans(samples);
        if (slice % 2 == 0)
        {
            if (slice < shape.Slices - 1)
                return;
            AddToMeans(samples);
        }

        for (int i = 0; i < means.Length; i++)
            rounded[i] = T.CreateSaturating(typeof(T) == typeof(float) ? means[i] : MathF.Round(means[i]));
        Array.Clear(means);
        coarser.Append(slice / 2, rounded);
    }

    /// <summary>The means come from stored samples alone, so a slice that awaits its partner can be read back.</summary>
    public void Resume(int written)
    {
        chunks.Require(written);
        if (coarser is null)
            return;

        bool isComplete = written == shape.Slices;
        if (written % 2 == 1 && !isComplete)
            AddToMeans(chunks.Read(written - 1));
        coarser.Resume(isComplete ? coarser.shape.Slices : written / 2);
    }

    private static float Pair(ReadOnlySpan<T> row, int left, int right) =>
        float.CreateTruncating(row[left]) + float.CreateTruncating(row[right]);

    private void AddToMeans(ReadOnlySpan<T> samples)
    {
        int columns = shape.Columns, coarseColumns = coarser!.shape.Columns;
        for (int row = 0; row < shape.Rows; row += 2)
        {
            ReadOnlySpan<T> upper = samples.Slice(row * columns, columns);
            ReadOnlySpan<T> lower = samples.Slice(Math.Min(row + 1, shape.Rows - 1) * columns, columns);
            Span<float> target = means.AsSpan(row / 2 * coarseColumns, coarseColumns);
            for (int column = 0; column < target.Length; column++)
            {
                int left = 2 * column, right = Math.Min(left + 1, columns - 1);
                target[column] += Share * (Pair(upper, left, right) + Pair(lower, left, right));
            }
        }
    }
}
