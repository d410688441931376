namespace LearnedGradient;

/// <summary>The processes that work on one job. Every one of them must make the same calls in the same order.</summary>
public interface ICluster
{
    /// <summary>This process by itself.</summary>
    static ICluster Alone { get; } = new SingleProcess();

    /// <summary>This process's number, from 0. Rank 0 writes the files.</summary>
    int Rank { get; }

    /// <summary>The number of processes.</summary>
    int Size { get; }

    /// <summary>Replaces each value by its sum over all processes.</summary>
    void Sum(Span<float> values);

    /// <summary>Collects equally many values from each process, in rank order. Only rank 0 needs room for them.</summary>
    void Gather(ReadOnlySpan<float> mine, Span<float> all);

    private sealed class SingleProcess : ICluster
    {
        public int Rank => 0;

        public int Size => 1;

        public void Sum(Span<float> values)
        {
            // The sum over one process is what it holds.
        }

        public void Gather(ReadOnlySpan<float> mine, Span<float> all) => mine.CopyTo(all);
    }
}
