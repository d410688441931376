using System.Runtime.CompilerServices;

namespace LearnedGradient;

/// <summary>Averages blocks of views and detector pixels. Those left over at the ends are dropped.</summary>
internal static class BlockMeans
{
    public static Tensor Of(Tensor data, int views, int cells) => views * cells == 1 ? data
        : data.IsPlain() ? OnThreads(data.contiguous(), views, cells)
        : nn.functional.avg_pool2d(data, [views, cells], [views, cells]);

    private static unsafe Tensor OnThreads(Tensor data, int views, int cells)
    {
        const int GroupsInTask = 32;
        (int height, int width) = ((int)data.size(-2), (int)data.size(-1));
        (int groups, int bins, int rows) = (height / views, width / cells, (int)(data.numel() / height / width));
        Tensor means = empty([.. data.shape[..^2], groups, bins], ScalarType.Float32);
        float* source = data.Address(), target = means.Address();
        Compute.For(Compute.DivideUp(rows * groups, GroupsInTask), task =>
        {
            float[] sums = new float[width];
            for (nint line = task * GroupsInTask; line < Math.Min(rows * groups, (task + 1) * GroupsInTask); line++)
            {
                float* first = source + (line / groups * height + line % groups * views) * width;
                Array.Clear(sums);
                for (int view = 0; view < views; view++)
                    Spans.Add(sums, new Span<float>(first + view * width, width), sums);
                Bin(sums, cells, 1f / (views * cells), new(target + line * bins, bins));
            }
        });
        return means;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        static void Bin(float[] sums, int cells, float factor, Span<float> bins)
        {
            for (int bin = 0, cell = 0; bin < bins.Length; bin++)
            {
                float sum = 0;
                for (int end = cell + cells; cell < end; cell++)
                    sum += sums[cell];
                bins[bin] = sum * factor;
            }
        }
    }
}
