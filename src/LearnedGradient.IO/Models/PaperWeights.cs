namespace LearnedGradient.IO;

/// <summary>The weight files of the paper's authors: <c>w1..w3</c> as <c>[3, 3, in, out]</c>, and <c>b1..b3</c>.</summary>
internal static class PaperWeights
{
    private const int Depth = 3;

    public static Model Import(string path, Acquisition acquisition)
    {
        IReadOnlyDictionary<string, NamedArray> stored = Npz.ReadAll(path);
        var arrays = new Dictionary<string, NamedArray>();
        long[] channels = new long[Depth + 1];
        for (int layer = 1; layer <= Depth; layer++)
        {
            if (stored.GetValueOrDefault($"w{layer}") is not { Shape: [3, 3, long inputs, long outputs] } kernels
                || (layer > 1 && inputs != channels[layer - 1])
                || stored.GetValueOrDefault($"b{layer}") is not { } biases || biases.Values.Length != outputs)
            {
                throw NotThePapers(path, $"It has no w{layer} of shape [3, 3, in, out] and b{layer} that fit the other layers.");
            }

            (channels[layer - 1], channels[layer]) = (inputs, outputs);
            arrays[$"update.weight{layer}"] =
                new NamedArray([1, outputs, inputs, 3, 3], Turn(kernels.Values, (int)inputs, (int)outputs));
            arrays[$"update.bias{layer}"] = new NamedArray([1, outputs], biases.Values);
        }

        // The paper's ablations leave out the regularizer's gradient, and then the data's too.
        long gradients = channels[0] - channels[Depth];
        if (gradients is < 0 or > 2
            || channels[1] != channels[2]
            || channels[1] is < 1 or > 128
            || channels[Depth] is < 1 or > 33)
            throw NotThePapers(path, $"Its layers have {string.Join(" > ", channels)} channels.");

        var architecture = new LearnedGradientDescent
        {
            Iterations = 10,
            Depth = Depth,
            Width = (int)channels[1],
            Memory = (int)channels[Depth] - 1,
            DataGradient = gradients > 0,
            DataGradientScale = 1,
            RegularizerGradients = gradients > 1 ? 1 : 0,
        };
        var card = new ModelCard(architecture, acquisition, ProblemWeights.For(acquisition))
        {
            Provenance = new Dictionary<string, string> { ["imported from"] = Path.GetFileName(path) },
        };
        return new StoredModel(path, card, arrays).Load();
    }

    /// <summary>
    /// Their images are <c>[x, y]</c>, ours turned a quarter turn clockwise: our tap (r, c) is their (c, 2 - r).
    /// </summary>
    private static float[] Turn(float[] kernels, int inputs, int outputs) =>
    [
        .. from output in Enumerable.Range(0, outputs)
           from input in Enumerable.Range(0, inputs)
           from row in Enumerable.Range(0, 3)
           from column in Enumerable.Range(0, 3)
           select kernels[((column * 3 + 2 - row) * inputs + input) * outputs + output],
    ];

    private static InvalidInputException NotThePapers(string path, string cause) =>
        new(path, cause, "Give a weight file of the paper's network, with the arrays w1, b1, w2, b2, w3 and b3.");
}
