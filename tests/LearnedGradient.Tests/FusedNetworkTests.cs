namespace LearnedGradient.Tests;

public class FusedNetworkTests : TensorTest
{
    [Theory]
    [MemberData(nameof(Seeds), 24)]
    public void Values_and_all_gradients_match_libtorch_for_any_shape(int seed)
    {
        var random = new Random(seed);
        int[] channels = seed < 3 ? [8, 32, 32, 6] : [.. Enumerable.Range(0, random.Next(2, 7)).Select(_ => random.Next(1, 50))];
        long[] shape = [random.Next(1, 4), channels[0], seed == 5 ? 300 : random.Next(1, 70), seed == 5 ? 3 : random.Next(1, 90)];
        Layer[] layers = [.. channels.Zip(channels[1..]).Select((pair, i) => new Layer(
            Leaf(Check.Normal(3 * i, pair.Second, pair.First, 3, 3) / Math.Sqrt(9 * pair.First)),
            Leaf(Check.Normal(3 * i + 1, pair.Second)),
            i == channels.Length - 2 ? null : Leaf(Check.Normal(3 * i + 2, pair.Second) * (seed % 2))))];
        Tensor input = Leaf(Check.Normal(seed, shape));
        Tensor[] leaves =
            [input, .. layers.SelectMany(layer => new[] { layer.Weight, layer.Bias, layer.Slope }).OfType<Tensor>()];

        Tensor expected = Exactly(input, layers).@float();
        Tensor probe = Check.Normal(99, expected.shape) * AwayFromKinks(input, layers);
        IList<Tensor> expectedGradients = autograd.grad([expected], leaves, [probe]);
        foreach ((int width, int threads) in new[] { (4, 1), (8, 2), (16, 7) })
        {
            Tensor actual = WithThreads(threads, () => FusedConvolutions.Apply(input, layers, width));
            Check.Close(expected, actual, 1e-5);
            foreach ((Tensor right, Tensor fused) in expectedGradients.Zip(autograd.grad([actual], leaves, [probe])))
                Check.Close(right, fused, 5e-5);
            using (no_grad())
                Check.Close(actual, FusedConvolutions.Apply(input, layers, width), 1e-6);
        }
    }

    [Fact]
    public void A_NaN_is_passed_on_and_leaves_no_trace_in_the_next_call()
    {
        using var network = new ConvolutionalNetwork([3, 5, 2], 1, learnSlopes: false, 1, new Random(0));
        Tensor input = Check.Normal(0, 1, 3, 9, 10), before = network.Apply(input, 0);
        Assert.True(network.Apply(input * float.NaN, 0).isnan().all().item<bool>());
        Check.Close(before, network.Apply(input, 0), 0);
    }

    // In float32, libtorch 2.10 gets some of these shapes wrong: see docs/library.md.
    private static Tensor Exactly(Tensor input, Layer[] layers) => ConvolutionalNetwork.ApplyWithLibTorch(
        input.@double(),
        [.. layers.Select(layer => new Layer(layer.Weight.@double(), layer.Bias.@double(), layer.Slope?.@double()))]);

    private static Tensor Leaf(Tensor values) => values.requires_grad_();

    /// <summary>
    /// Zero at the outputs that depend on a sum within rounding of zero, where either side's derivative is right.
    /// </summary>
    private static Tensor AwayFromKinks(Tensor input, Layer[] layers)
    {
        using IDisposable inference = no_grad();
        Tensor near = zeros_like(input.narrow(1, 0, 1));
        for (int depth = 1; depth < layers.Length; depth++)
        {
            Tensor sums = Exactly(input, [.. layers[..(depth - 1)], layers[depth - 1] with { Slope = null }]);
            near = nn.functional.max_pool2d(near + (sums.abs() < 2e-5).any(1, keepdim: true), 3, 1, 1);
        }

        return near == 0;
    }
}
