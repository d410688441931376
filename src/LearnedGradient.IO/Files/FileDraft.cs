namespace LearnedGradient.IO;

/// <summary>A result that is a single file.</summary>
internal sealed class FileDraft(PartialOutput partial, string target) : IDraft
{
    public FileStream Stream { get; } = partial.IsFolder
        ? new FileStream(partial.Inside("result"), FileMode.Create, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0)
        : partial.Stream;

    public void Flush() => Stream.Flush(flushToDisk: true);

    public void Publish()
    {
        Flush();

        // While it is still open, and so locked against a run that would start it anew.
        File.Move(Stream.Name, target, overwrite: true);
    }

    public void Dispose()
    {
        if (Stream != partial.Stream)
            Stream.Dispose();
    }
}
