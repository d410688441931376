namespace LearnedGradient;

/// <summary>The paper's scheme: a network turns the image, its gradients and a memory into the next step.</summary>
public sealed record LearnedGradientDescent : Architecture
{
    /// <summary>Whether the network sees the gradient of the data discrepancy.</summary>
    public bool DataGradient { get; init; } = true;

    /// <summary>The factor on the data gradient.</summary>
    public double DataGradientScale { get; init => field = Require.Positive(value, "data gradient scale"); } = 1;

    /// <summary>How many of the problem's regularizers the network sees the gradient of, from the first on.</summary>
    public int RegularizerGradients { get; init => field = Require.InRange(value, 0, 8, "number of regularizer gradients"); } = 1;

    private protected override LearnedScheme Build(Initialization start) => new Scheme(this, start);

    /// <summary>Algorithm 3 of the paper.</summary>
    private sealed class Scheme : LearnedScheme
    {
        private readonly LearnedGradientDescent settings;
        private readonly ConvolutionalNetwork update;

        public Scheme(LearnedGradientDescent settings, Initialization start)
            : base(settings)
        {
            this.settings = settings;
            int inputs = 1 + (settings.DataGradient ? 1 : 0) + settings.RegularizerGradients + settings.Memory;
            update = AddNetwork(nameof(update), inputs, 1 + settings.Memory, shared: true, prelu: false, start);
        }

        private protected override Tensor Iterate(InverseProblem problem, Tensor data, Observer? observe, bool isFinal)
        {
            if (problem.Regularizers.Count < settings.RegularizerGradients)
            {
                throw new ArgumentException(
                    $"The scheme needs {settings.RegularizerGradients} regularizers, but the problem has fewer.");
            }

            Tensor x = problem.FirstGuess.Apply(data).alias();
            Tensor memory = x.new_zeros(x.size(0), settings.Memory, x.size(1), x.size(2));
            for (int i = 0; i < settings.Iterations; i++)
            {
                using DisposeScope iteration = NewDisposeScope();
                Tensor input = cat([x.unsqueeze(1), .. Gradients(problem, x, data).Select(g => g.unsqueeze(1)), memory], 1);
                Tensor[] output = update.Apply(input, i).split([1, settings.Memory], 1);
                Advance(iteration, ref memory, output[1].relu());
                Advance(iteration, ref x, x + output[0].squeeze(1));
                observe?.Invoke((i + 1.0) / settings.Iterations, () => x);
            }

            return x;
        }

        private IEnumerable<Tensor> Gradients(InverseProblem problem, Tensor x, Tensor data)
        {
            if (settings.DataGradient)
                yield return problem.DataGradient(x, data) * settings.DataGradientScale;
            foreach (Regularizer regularizer in problem.Regularizers.Take(settings.RegularizerGradients))
                yield return regularizer.Gradient(x);
        }
    }
}
