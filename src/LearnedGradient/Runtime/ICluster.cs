namespace LearnedGradient;

/// <summary>The processes that work on one job. Every one of them must make the same calls in the same order.</summary>
internal interface ICluster
{
    /// <summary>This process's number, from 0. Rank 0 writes the files.</summary>
    int Rank { get; }

    int Size { get; }

    /// <summary>Replaces each value by its sum over all processes.</summary>
    void Sum(Span<float> values);

    /// <summary>Collects equally many values from each process, in rank order. Only rank 0 needs room for them.</summary>
    void Gather(ReadOnlySpan<float> mine, Span<float> all);
}

internal sealed class SingleProcess : ICluster
{
    public static SingleProcess Instance { get; } = new();

    public int Rank => 0;

    public int Size => 1;

    public void Sum(Span<float> values)
    {
        // The sum over one process is what it holds.
    }

    public void Gather(ReadOnlySpan<float> mine, Span<float> all) => mine.CopyTo(all);
}
