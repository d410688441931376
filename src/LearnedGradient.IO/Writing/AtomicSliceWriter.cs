namespace LearnedGradient.IO;

/// <summary>
/// Sees to it that a result appears only with exactly the slices of its shape, and that checkpointed work is kept until then.
/// A format adds an <see cref="ISliceEncoder"/>.
/// </summary>
internal sealed partial class AtomicSliceWriter : ISliceWriter
{
    /// <summary>Held for one step at a time, so that a signal is heard between any two slices.</summary>
    private readonly Lock gate = new();

    private readonly PartialOutput partial;
    private readonly ResumeJournal journal;
    private readonly Func<OutputRequest, EncodedDraft> openDraft;
    private OutputRequest output;

    /// <summary>Null while the slices go to the spool.</summary>
    private EncodedDraft? draft;

    private WritingProgress progress;
    private State state;

    private enum State
    {
        Open,

        /// <summary>A step broke off, so that whatever came next would land in the wrong place.</summary>
        Failed,
        Abandoned,
        Committed,
    }

    public int Written => progress.Slices;

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    private ValueSpool Spool => new(partial.Stream);

    public void Write(ReadOnlySpan<float> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, output.Shape.SliceLength);
        if (Written == output.Shape.Slices)
            throw new InvalidOperationException($"All {Written} slices have been written already.");

        Step(values, slice =>
        {
            WritingProgress next = draft is null
                ? progress with { Range = Spool.Append(slice, progress.Range) }
                : progress with { Clipping = progress.Clipping + draft.Append(Written, slice) };
            progress = next with { Slices = Written + 1, Position = partial.Stream.Position, Length = partial.Stream.Length };
        });
    }

    public void Checkpoint()
    {
        lock (gate)
        {
            // A timer may well fire once more after the end.
            if (state != State.Open || output.ResumeKey is null || journal.Slices == Written)
                return;

            Step(() =>
            {
                draft?.Draft.Flush();
                partial.Flush();
                journal.Save(progress, output.Provenance);
            });
        }
    }

    public void Commit()
    {
        if (Written < output.Shape.Slices)
            throw new InvalidOperationException($"Only {Written} of {output.Shape.Slices} slices have been written.");

        // A run that was long enough for checkpoints should not lose its last slices to a failure from here on.
        if (journal.Slices > 0)
            Checkpoint();

        Clipping clipping = draft is null ? ConvertSpool() : progress.Clipping;
        lock (gate)
        {
            Step(() =>
            {
                draft!.Encoder.Finish();
                draft.Draft.Publish();
            });
            Warnings = [.. clipping.Warnings(output)];
            state = State.Committed;

            // A partial file has become the result, and its name may be another run's already.
            Close(discard: partial.IsFolder);
            journal.Delete();
        }
    }

    public void Abandon()
    {
        lock (gate)
        {
            if (state is State.Abandoned or State.Committed)
                return;

            state = State.Abandoned;
            Close(discard: journal.Slices == 0);
        }
    }

    public void Dispose() => Abandon();

    private Clipping ConvertSpool()
    {
        Step(() =>
        {
            output = output with { Window = progress.Range ?? default };
            draft = openDraft(output);
            draft.Encoder.Begin();
        });

        Clipping clipping = default;
        float[] values = new float[output.Shape.SliceLength];
        foreach (int slice in Enumerable.Range(0, Written))
        {
            Step(() =>
            {
                Spool.Read(slice, values);
                clipping += draft!.Append(slice, values);
            });
        }

        return clipping;
    }

    private void Close(bool discard)
    {
        draft?.Draft.Dispose();
        if (discard)
            partial.Discard();
        partial.Dispose();
    }

    private void Step(Action step) => Step([], _ => step());

    private void Step(ReadOnlySpan<float> values, Action<ReadOnlySpan<float>> step)
    {
        lock (gate)
        {
            if (state == State.Abandoned)
                throw new OperationCanceledException($"{output.Path}: Writing was stopped.");
            if (state != State.Open)
                throw new InvalidOperationException($"{output.Path}: Nothing more can be written.");

            try
            {
                state = State.Failed;
                step(values);
                state = State.Open;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                string then = journal.Slices > 0 ? ", then continue with ReconstructionJob.Resume" : "";
                throw new IOException(
                    $"{output.Path}: Writing failed ({error.Message}). Check that the disk has room and can be written{then}.",
                    error);
            }
            catch (ArgumentOutOfRangeException error) when (error.Message.Contains("file system", StringComparison.Ordinal))
            {
                // This is how .NET reports a limit on the size of files, such as FAT32's 4 GB.
                throw new IOException(
                    $"{output.Path}: The file is larger than this disk allows. Write to another, or to a folder of slices.",
                    error);
            }
        }
    }
}
