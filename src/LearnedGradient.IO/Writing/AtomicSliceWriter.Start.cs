namespace LearnedGradient.IO;

// How a writer starts: afresh, from a checkpoint, or not at all.
internal sealed partial class AtomicSliceWriter
{
    private AtomicSliceWriter(
        OutputRequest output, PartialOutput partial, bool needsFolder, Func<OutputRequest, EncodedDraft> openDraft)
    {
        (this.partial, this.openDraft) = (partial, openDraft);
        journal = new ResumeJournal(partial, output);
        ResumeJournal.Entry? earlier = journal.Recover();
        this.output = output with { Provenance = earlier?.Provenance ?? output.Provenance };
        if (earlier is not null)
        {
            progress = earlier.Progress;
            partial.Stream.Position = progress.Position;
            draft = IsSpooled(output) ? null : openDraft(this.output);
            draft?.Encoder.Resume(progress.Slices);
            return;
        }

        try
        {
            journal.Delete();
            partial.Clear(needsFolder);
            draft = IsSpooled(output) ? null : openDraft(output);
            draft?.Encoder.Begin();
        }
        catch
        {
            partial.Discard();
            throw;
        }
    }

    /// <summary>Starts a result that is one file. <paramref name="encoder"/> gets the request with its scale settled.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written, or an earlier run is in the way.</exception>
    public static ISliceWriter ToFile(OutputRequest output, Func<Stream, OutputRequest, ISliceEncoder> encoder) =>
        Explained(output.Path, "file", () => Directory.Exists(output.Path)
            ? throw new InvalidInputException(output.Path, "This is a folder.", "Give the name of a file to write.")
            : Start(output, output.Path, needsFolder: IsSpooled(output), (partial, result) =>
            {
                var file = new FileDraft(partial, output.Path);
                return new EncodedDraft(file, encoder(file.Stream, result), result.Scale);
            }));

    /// <summary>Starts a result that is a folder.</summary>
    /// <exception cref="InvalidInputException">As for a file, or the folder holds files that are not ours.</exception>
    public static ISliceWriter ToFolder(OutputRequest output, Func<FolderDraft, OutputRequest, ISliceEncoder> encoder) =>
        Explained(output.Path, "folder", () =>
        {
            string target = FolderDraft.Locate(output.Path);
            return Start(output, target, needsFolder: true, (partial, result) =>
            {
                var folder = new FolderDraft(partial, target);
                return new EncodedDraft(folder, encoder(folder, result), result.Scale);
            });
        });

    /// <summary>Levels that span the volume's own range cannot be worked out before its last slice.</summary>
    private static bool IsSpooled(OutputRequest output) => output is { Bits: 16, Window: null };

    private static AtomicSliceWriter Start(
        OutputRequest output, string target, bool needsFolder, Func<PartialOutput, OutputRequest, EncodedDraft> openDraft)
    {
        var partial = new PartialOutput(target, needsFolder, hasFixedName: output.ResumeKey is not null);
        try
        {
            return new AtomicSliceWriter(output, partial, needsFolder, result => openDraft(partial, result));
        }
        catch (Exception error)
        {
            partial.Dispose();
            if (error is not InvalidDataException)
                throw;

            throw new InvalidInputException(
                output.Path,
                $"The unfinished result is damaged: {error.Message.TrimEnd('.')}.",
                $"Delete {partial.Path} to start again.",
                error);
        }
    }

    private static ISliceWriter Explained(string path, string kind, Func<ISliceWriter> start)
    {
        try
        {
            return start();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                path, $"The {kind} cannot be created.", "Choose a folder that you can write to, on a disk with room.", error);
        }
    }
}
