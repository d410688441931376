namespace LearnedGradient.IO;

/// <summary>An open array that is read a slice at a time, so that memory does not grow with the stack.</summary>
internal interface ISliceReader : IDisposable
{
    StackShape Shape { get; }

    /// <summary>Reads one slice in row-major order.</summary>
    /// <exception cref="InvalidInputException">The file is damaged, or a value is not finite.</exception>
    void Read(int slice, Span<float> values);

    /// <summary>The same, but lets NaN and infinity through where the reader can.</summary>
    /// <exception cref="InvalidInputException">The file is damaged.</exception>
    void ReadUnchecked(int slice, Span<float> values) => Read(slice, values);

    /// <summary>Says that these few slices, which may lie far apart, will be read next.</summary>
    void Preload(int[] slices)
    {
    }

    /// <summary>Says that these slices will now be read, about in ascending order, using at most this much memory.</summary>
    /// <remarks>
    /// Nothing is read until a slice is asked for. Beside the budget, each thread needs room for the chunk that it is unpacking.
    /// </remarks>
    void Expect(Extent slices, long budgetBytes)
    {
    }
}
