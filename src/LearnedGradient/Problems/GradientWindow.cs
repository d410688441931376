namespace LearnedGradient;

/// <summary>
/// The part of a large image in which a training step follows the networks' gradients. The rest is solved without, and so keeps
/// nothing for the backward pass. All are fractions of the image's sides.
/// </summary>
internal sealed record GradientWindow(double Top, double Left, double Side)
{
    /// <summary>A window with a fraction of the pixels, anywhere around the axis; null if that is all of them.</summary>
    public static GradientWindow? Draw(double fractionOfPixels, Random random)
    {
        double side = Math.Sqrt(fractionOfPixels), radius = Math.Sqrt(random.NextDouble()) * (1 - side) / 2;
        (double sin, double cos) = double.SinCosPi(2 * random.NextDouble());
        return side >= 1 ? null : new((1 - side) / 2 + radius * sin, (1 - side) / 2 + radius * cos, side);
    }

    /// <summary>Gives the values of a local update, with its gradient in the window alone.</summary>
    /// <param name="update">From a correction and a state to the next state. Without gradients it may work in place.</param>
    /// <param name="correction">Its first argument.</param>
    /// <param name="state">Its second.</param>
    public Tensor Apply(Func<Tensor, Tensor, Tensor> update, Tensor correction, Tensor state)
    {
        Tensor whole;
        using (no_grad())
            whole = update(correction.detach(), state.detach().clone());

        // At the window's rim the values differ from the whole's, since the networks see a border there. Only the gradient is
        // kept.
        Tensor part = update(Cut(correction), Cut(state));
        Cut(whole).add_(part - part.detach());
        return whole;
    }

    private Tensor Cut(Tensor images) => images.Part(Along(Top, images.size(-2)), -2).Part(Along(Left, images.size(-1)), -1);

    private Extent Along(double start, long count) =>
        Extent.Around([start * count, (start + Side) * count - 1]).Within((int)count);
}
