namespace LearnedGradient.IO;

/// <summary>What a format adds to an <see cref="AtomicSliceWriter"/>: the bytes. It holds none back between slices.</summary>
internal interface ISliceEncoder
{
    /// <summary>Writes whatever precedes the first slice.</summary>
    void Begin()
    {
    }

    /// <summary>Takes the place of <see cref="Begin"/> in a resumed run. A stream stands where the last slice left it.</summary>
    /// <exception cref="InvalidDataException">The earlier slices are not all there.</exception>
    void Resume(int written)
    {
    }

    /// <summary>Takes float32 or uint16 samples. They are little-endian, as is every platform that libtorch runs on.</summary>
    void Append(int slice, ReadOnlySpan<byte> samples);

    /// <summary>Writes whatever follows the last slice.</summary>
    void Finish()
    {
    }
}
