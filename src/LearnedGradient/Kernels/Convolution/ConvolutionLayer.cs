using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// One layer's place in the flat parameters: weights <c>[output, input, 3, 3]</c>, biases, and the PReLU slopes, if it is
/// hidden.
/// </summary>
internal readonly record struct LayerLayout(int Inputs, int Outputs, int Weights, bool IsHidden)
{
    public int Biases => Weights + 9 * Inputs * Outputs;

    public int Slopes => Biases + Outputs;

    public int End => Slopes + (IsHidden ? Outputs : 0);
}

/// <summary>A 3x3 convolution, or its transpose, with its weights in the Winograd domain.</summary>
internal sealed unsafe class ConvolutionLayer
{
    private const int Taps = 9;

    private static readonly float[] G =
    [
        1 / 4f, 0, 0,
        -1 / 6f, -1 / 6f, -1 / 6f,
        -1 / 6f, 1 / 6f, -1 / 6f,
        1 / 24f, 1 / 12f, 1 / 6f,
        1 / 24f, -1 / 12f, 1 / 6f,
        0, 0, 1,
    ];

    // G ⊗ G as [point, tap], which makes G w Gᵀ one matrix product for all channels.
    private static readonly float[] TapsToPoints =
        [.. from point in Enumerable.Range(0, Winograd.Points)
            from tap in Enumerable.Range(0, Taps)
            select G[point / 6 * 3 + tap / 3] * G[point % 6 * 3 + tap % 3]];

    private readonly bool transposed, isNarrow;
    private readonly int sources, targets, paddedTargets, pairs;
    private readonly Winograd sourceCode, targetCode;
    private readonly float* weights; // [point][source][padded target], or as NarrowProduct wants the last two

    public ConvolutionLayer(LayerLayout layout, float* parameters, bool transposed, int widest, Scratch scratch)
    {
        Layout = layout;
        this.transposed = transposed;
        (sources, targets) = transposed ? (layout.Outputs, layout.Inputs) : (layout.Inputs, layout.Outputs);
        paddedTargets = RowRing.Pad(targets);
        pairs = sources * paddedTargets;
        isNarrow = !transposed && NarrowProduct.Suits(sources, paddedTargets, widest);
        sourceCode = Winograd.For(RowRing.Pad(sources), widest);
        targetCode = Winograd.For(paddedTargets, widest);

        float* taps = scratch.TakeZeroed(Taps * pairs);
        CopyTaps(parameters + layout.Weights, taps, toTaps: true);
        weights = scratch.Take(SpectralWeightCount);
        fixed (float* transform = TapsToPoints)
            targetCode.Multiply(new(Taps, 1, Taps, pairs, accumulate: false), transform, taps, weights, Winograd.Points);

        Biases = Padded(layout.Biases, layout.Outputs);
        Slopes = Padded(layout.Slopes, layout.End - layout.Slopes);

        float* Padded(int offset, int count)
        {
            float* values = scratch.TakeZeroed(RowRing.Pad(layout.Outputs));
            new Span<float>(parameters + offset, count).CopyTo(new Span<float>(values, count));
            return values;
        }
    }

    public LayerLayout Layout { get; }

    public float* Biases { get; }

    public float* Slopes { get; }

    public int SpectralWeightCount => Winograd.Points * pairs;

    /// <summary>
    /// Convolves some tiles of the four rows from <paramref name="top"/>. If <paramref name="gradient"/> is not null, also adds
    /// to it the derivative of <c>⟨output, partner⟩</c> by the transformed weights, which reuses the transformed input.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Convolve(
        in RowRing input, in RowRing output, int top, Extent someTiles, in Spectra spectra, Activation activation,
        in RowRing partner, float* gradient)
    {
        int sourceStride = Winograd.PointStride(input.Channels), targetStride = Winograd.PointStride(output.Channels);
        var overChannels = new MatrixProduct(input.Channels, 1, sources, paddedTargets, accumulate: false);
        for (int first = someTiles.First; first < someTiles.End; first += Winograd.Batch)
        {
            int tiles = Math.Min(Winograd.Batch, someTiles.End - first), left = first * Winograd.Tile;
            var overTiles = new MatrixProduct(1, input.Channels, tiles, paddedTargets, accumulate: true);
            sourceCode.TransformInput(input, top, left, tiles, spectra.Source, spectra.Work);
            if (gradient is not null)
                targetCode.ExpandOutput(partner, top, left, tiles, spectra.Target, spectra.Work);

            for (int point = 0; point < Winograd.Points; point++)
            {
                float* source = spectra.Source + point * sourceStride, target = spectra.Target + point * targetStride;
                if (gradient is not null)
                    targetCode.Multiply(overTiles, source, target, gradient + point * pairs, sources);
                if (isNarrow)
                    NarrowProduct.Run(source, input.Channels, sources, weights + point * pairs, target, tiles);
                else
                    targetCode.Multiply(overChannels, source, weights + point * pairs, target, tiles);
            }

            targetCode.TransformOutput(spectra.Target, output, top, left, tiles, activation, spectra.Work);
        }
    }

    /// <summary>Brings a gradient from the Winograd domain to its place among the flat parameters' gradients.</summary>
    public void StoreWeightGradient(float* gradient, float* parameterGradients, Scratch scratch)
    {
        float* taps = scratch.Take(Taps * pairs);
        fixed (float* transform = TapsToPoints)
            targetCode.Multiply(new(1, Taps, Winograd.Points, pairs, accumulate: false), transform, gradient, taps, Taps);
        CopyTaps(parameterGradients + Layout.Weights, taps, toTaps: false);
    }

    /// <summary>
    /// Copies between <c>[output][input][tap]</c> and <c>[tap][source][padded target]</c>. The transpose of a convolution
    /// swaps the channels' roles and turns the kernel by half a turn.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void CopyTaps(float* kernels, float* taps, bool toTaps)
    {
        for (int tap = 0; tap < Taps; tap++)
        {
            for (int source = 0; source < sources; source++)
            {
                float* row = taps + tap * pairs + (isNarrow ? NarrowProduct.Place(source, 0) : source * paddedTargets);
                float* weight = kernels + (transposed ? (source * targets + 1) * Taps - 1 - tap : source * Taps + tap);
                (int step, int apart) = (transposed ? Taps : sources * Taps, isNarrow ? NarrowProduct.Place(0, 1) : 1);
                for (float* end = row + targets * apart; row < end; row += apart, weight += step)
                {
                    if (toTaps)
                        *row = *weight;
                    else
                        *weight = *row;
                }
            }
        }
    }

    /// <summary>One thread's working memory, for layers of up to so many padded channels.</summary>
    public readonly struct Spectra(Scratch scratch, int channels)
    {
        public float* Source { get; } = scratch.Take(Winograd.Points * Winograd.PointStride(channels));

        public float* Target { get; } = scratch.Take(Winograd.Points * Winograd.PointStride(channels));

        public float* Work { get; } = scratch.Take(Winograd.WorkLength(channels));
    }
}
