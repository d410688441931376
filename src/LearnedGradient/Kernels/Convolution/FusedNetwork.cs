namespace LearnedGradient.Kernels;

/// <summary>
/// A chain of zero-padded 3x3 convolutions with PReLU between them, on images <c>[batch][channel][row][column]</c> of one
/// size. ReLU is PReLU with slopes of zero. Threads take strips of rows and meet only at the end.
/// </summary>
internal sealed unsafe class FusedNetwork
{
    // Each strip recomputes a few rows of its neighbour: about 3% of the work at the most rows, 25% at the least.
    private const int MostStripRows = 128;
    private const int LeastStripRows = 16;

    // Without a backward pass strips are at most this wide, so that their rows of a hundred channels stay near the core.
    private const int MostStripColumns = 512;

    private readonly LayerLayout[] layouts;
    private readonly int[] savedChannelsBefore;
    private readonly int batch, stripRows, stripsInImage, widest;

    /// <summary>Plans the work. <c>channels</c> has the count at the input and after each layer.</summary>
    public FusedNetwork(int[] channels, int batch, int rows, int columns, int widest)
    {
        (Channels, this.batch, Rows, Columns, this.widest) = (channels, batch, rows, columns, widest);
        layouts = new LayerLayout[channels.Length - 1];
        savedChannelsBefore = new int[channels.Length];
        for (int i = 0; i < layouts.Length; i++)
        {
            layouts[i] = new LayerLayout(channels[i], channels[i + 1], i == 0 ? 0 : layouts[i - 1].End, i < layouts.Length - 1);
            savedChannelsBefore[i + 1] = i == 0 ? 0 : savedChannelsBefore[i] + RowRing.Pad(channels[i]);
        }

        int threadsInImage = Compute.DivideUp(Compute.Threads, batch);
        int strips = Compute.DivideUp(rows, MostStripRows * threadsInImage) * threadsInImage;
        stripRows = Math.Max(LeastStripRows, Compute.DivideUp(rows, strips * Winograd.Tile) * Winograd.Tile);
        stripsInImage = Compute.DivideUp(rows, stripRows);
    }

    public int[] Channels { get; }

    /// <summary>The channels that <see cref="Step"/> takes beside the state.</summary>
    public int HeadChannels => Channels[0] - Channels[^1];

    public int Rows { get; }

    public int Columns { get; }

    public int Strips => batch * stripsInImage;

    public int ParameterCount => layouts[^1].End;

    /// <summary>Floats that the forward pass keeps of each image for the backward pass.</summary>
    public long SavedLength => (long)savedChannelsBefore[^1] * Rows * Columns;

    /// <summary>Where a row of a hidden stage starts among an image's saved values.</summary>
    public nint SavedOffset(int stage, int row) =>
        ((nint)savedChannelsBefore[stage] * Rows + (nint)row * RowRing.Pad(Channels[stage])) * Columns;

    /// <summary>Some columns with those that they depend on.</summary>
    public Extent Around(Extent columns) => columns.Widened(layouts.Length).Within(Columns);

    /// <summary>Runs the network. <c>saved</c> is null if no backward pass will follow.</summary>
    public void Forward(float* parameters, float* input, float* output, float* saved) =>
        Forward(parameters, saved is null ? MostStripColumns : Columns, (layers, image, rows, columns) => new(
            this, layers, rows, columns, Image(input, image, 0), Image(output, image, ^1),
            saved is null ? null : saved + image * SavedLength));

    /// <summary>Computes <c>state + network(head, state)</c> without joining the two. Outside any runs it stays.</summary>
    public void Step(float* parameters, float* head, float* state, float* next, PixelRuns? runs) =>
        Forward(parameters, MostStripColumns, (layers, image, rows, columns) =>
            new(this, layers, rows, columns, Image(state, image, ^1), Image(next, image, ^1), null)
            {
                Head = head + (nint)image * HeadChannels * Rows * Columns,
                Runs = runs?.Part(Extent.Of(image, 1)),
            });

    /// <summary>
    /// Computes the input's gradient, and each strip's share of the parameters' as <c>[strip][parameter]</c>. The caller adds
    /// up the shares, so the result does not depend on which thread finishes first.
    /// </summary>
    public void Backward(
        float* parameters, float* input, float* saved, float* outputGradient, float* inputGradient, float* shares)
    {
        using var scratch = new Scratch();
        ConvolutionLayer[] layers = Prepare(parameters, transposed: true, scratch);
        Compute.For(Strips, index =>
        {
            (int image, int top, int bottom) = Strip(index);
            var buffers = new BackwardStrip.Buffers(
                Image(input, image, 0),
                saved + image * SavedLength,
                Image(outputGradient, image, ^1),
                Image(inputGradient, image, 0));
            using var strip = new BackwardStrip(this, layers, top, bottom, buffers);
            strip.Run();
            strip.StoreGradients(shares + (nint)index * ParameterCount);
        });
    }

    private void Forward(float* parameters, int width, Func<ConvolutionLayer[], int, Extent, Extent, ForwardStrip> create)
    {
        using var scratch = new Scratch();
        ConvolutionLayer[] layers = Prepare(parameters, transposed: false, scratch);
        int across = Compute.DivideUp(Columns, width);
        Compute.For(Strips * across, index =>
        {
            ((int image, int top, int bottom), int part) = (Strip(index / across), index % across);
            using ForwardStrip strip =
                create(layers, image, new(top, bottom), new(part * Columns / across, (part + 1) * Columns / across));
            strip.Run();
        });
    }

    private ConvolutionLayer[] Prepare(float* parameters, bool transposed, Scratch scratch) =>
        [.. layouts.Select(layout => new ConvolutionLayer(layout, parameters, transposed, widest, scratch))];

    private float* Image(float* images, int image, Index stage) => images + (nint)image * Channels[stage] * Rows * Columns;

    private (int Image, int Top, int Bottom) Strip(int index)
    {
        (int image, int strip) = Math.DivRem(index, stripsInImage);
        return (image, strip * stripRows, Math.Min(Rows, (strip + 1) * stripRows));
    }
}
