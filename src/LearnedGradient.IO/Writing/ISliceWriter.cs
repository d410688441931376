namespace LearnedGradient.IO;

/// <summary>An array that is written a slice at a time. Any thread may call any member.</summary>
/// <remarks>Disposing it before <see cref="Commit"/> leaves no trace, unless there is a checkpoint.</remarks>
internal interface ISliceWriter : IDisposable
{
    /// <summary>The number of slices that are there, which is where a resumed run carries on.</summary>
    int Written { get; }

    /// <summary>What the user should know of the result, such as clipped values. Complete after <see cref="Commit"/>.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Appends the next slice, in row-major order.</summary>
    void Write(ReadOnlySpan<float> values);

    /// <summary>Makes the slices so far outlast a kill or a power cut, if there is a resume key to find them by.</summary>
    void Checkpoint();

    /// <summary>Puts the complete result in place.</summary>
    void Commit();

    /// <summary>
    /// For a signal handler: deletes the unfinished result unless there is a checkpoint. A thread that goes on writing gets an
    /// <see cref="OperationCanceledException"/>.
    /// </summary>
    void Abandon();
}
