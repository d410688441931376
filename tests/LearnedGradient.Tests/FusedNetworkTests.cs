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

        // Without a backward pass, images this wide are cut into strips side by side.
        if (seed == 2)
            (shape[2], shape[3]) = (9, 1100);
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
                Check.Close(actual, FusedConvolutions.Apply(input, layers, width), seed == 2 ? 1e-5 : 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds), 6)]
    public void A_step_on_runs_is_a_step_whose_layers_are_zero_outside_them(int seed)
    {
        var random = new Random(seed);
        (int rows, int columns) = (random.Next(1, 40), seed == 0 ? 700 : random.Next(1, 70));
        Extent[] runs = [.. Enumerable.Range(0, 2 * rows).Select(_ => random.Next(columns))
            .Select(first => random.Chance(0.1) ? default : new Extent(first / 2, random.Next(first, columns) + 1))];
        Tensor mask = Tensors.From(
            [.. runs.SelectMany(run => Enumerable.Range(0, columns).Select(column => run.Contains(column) ? 1f : 0))],
            2, 1, rows, columns);
        Layer[] layers =
        [
            new(Check.Normal(0, 16, 7, 3, 3) / 8, Check.Normal(1, 16), Check.Normal(2, 16)),
            new(Check.Normal(3, 4, 16, 3, 3) / 12, Check.Normal(4, 4), null),
        ];
        (Tensor head, Tensor state) = (Check.Normal(5, 2, 3, rows, columns), Check.Normal(6, 2, 4, rows, columns));

        Tensor step = layers.Aggregate(cat([head, state], 1) * mask, (values, layer) => Exactly(values, [layer]).@float() * mask);
        Check.Close(state + step, FusedConvolutions.Step(head, state, layers, new(runs, rows)), 1e-5);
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
