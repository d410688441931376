namespace LearnedGradient;

/// <summary>The kind and size of an unrolled network, which this library calls a scheme. The defaults are the paper's.</summary>
public abstract record Architecture
{
    private protected Architecture()
    {
    }

    /// <summary>The number of updates, up to 100.</summary>
    public int Iterations { get; init => field = Require.InRange(value, 1, 100, "number of iterations"); } = 10;

    /// <summary>Channels carried from one iteration to the next, up to 32.</summary>
    public int Memory { get; init => field = Require.InRange(value, 0, 32, "number of memory channels"); } = 5;

    /// <summary>Channels in each hidden layer, up to 128.</summary>
    public int Width { get; init => field = Require.InRange(value, 1, 128, "network width"); } = 32;

    /// <summary>3x3 convolutions in each network, up to 8.</summary>
    public int Depth { get; init => field = Require.InRange(value, 1, 8, "network depth"); } = 3;

    /// <summary>
    /// Whether the scheme sets its own step sizes and units. Otherwise its weights hold for one scanner and one scale of data.
    /// </summary>
    internal virtual bool IsScaleFree => false;

    /// <summary>The first version of the model format that has this scheme.</summary>
    internal virtual int FormatVersion => 1;

    /// <summary>An untrained scheme on the CPU, initialised for a recipe: by default <see cref="Recipe.Fast"/>.</summary>
    public LearnedScheme Create(long seed = 0, Recipe? recipe = null) => Create(seed, (recipe ?? Recipe.Fast).LastLayerGain);

    internal LearnedScheme Create(long seed, double lastLayerGain)
    {
        using DisposeScope scope = NewDisposeScope();
        return Build(new Initialization(new SeededRandom(seed, RandomStream.Weights), lastLayerGain));
    }

    private protected abstract LearnedScheme Build(Initialization start);
}

/// <summary>The source of the first weights, and the factor on Xavier's scale in each network's last layer.</summary>
internal sealed record Initialization(Random Random, double LastLayerGain);
