namespace LearnedGradient.IO;

/// <summary>The file or folder, in a <see cref="PartialOutput"/>, that is to become the result.</summary>
internal interface IDraft : IDisposable
{
    /// <summary>Makes all that was written outlast a power cut.</summary>
    void Flush();

    /// <summary>Flushes it and gives it the target's name.</summary>
    void Publish();
}
