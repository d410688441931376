using System.Text.Json;
using System.Text.Json.Serialization;

namespace LearnedGradient.IO;

/// <summary>How far a result has come.</summary>
/// <param name="Slices">The number of slices written.</param>
/// <param name="Position">Where the stream of the partial output stood after the last of them.</param>
/// <param name="Length">How long that stream was.</param>
/// <param name="Clipping">What 16-bit levels have lost so far.</param>
/// <param name="Range">The finite values so far, if they are spooled.</param>
internal readonly record struct WritingProgress(int Slices, long Position, long Length, Clipping Clipping, DisplayWindow? Range);

/// <summary>The small file beside a partial output that says how much of it is safely on the disk, and for which run.</summary>
internal sealed partial class ResumeJournal(PartialOutput partial, OutputRequest output)
{
    /// <summary>Goes up whenever an encoder changes its layout, as it could not carry on with an older one's bytes.</summary>
    private const int LayoutVersion = 1;

    private readonly string path = Path.ChangeExtension(partial.Path, ".journal");

    /// <summary>The number of slices that the journal vouches for.</summary>
    public int Slices { get; private set; }

    /// <summary>The caller's key, and all else that the bytes depend on, in case the key leaves it out.</summary>
    private string Key => FormattableString.Invariant(
            $"{LayoutVersion}; {output.Shape}; {output.Bits} bits; {output.Scale?.Offset} + {output.Scale?.Step}; ")
        + FormattableString.Invariant($"{output.PixelSize} x {output.SliceDistance} {output.LengthUnit}; {output.ResumeKey}");

    /// <summary>The checkpoint to carry on from, or null if the run starts afresh.</summary>
    /// <exception cref="InvalidInputException">Starting would lose work, or resuming would mix two results.</exception>
    /// <exception cref="InvalidDataException">What is to be resumed is damaged.</exception>
    public Entry? Recover()
    {
        if (!partial.IsLeftOver || !File.Exists(path))
            return null;

        Entry? entry = Read();
        if (!output.Resume)
        {
            return entry?.Key != Key ? null : throw new InvalidInputException(
                output.Path,
                $"An earlier run of this reconstruction stopped after {entry.Progress.Slices} of {output.Shape.Slices} slices.",
                $"Continue it with ReconstructionJob.Resume, or delete {partial.Path} to start again.");
        }

        if (entry is not null && entry.Key != Key)
        {
            throw new InvalidInputException(
                output.Path,
                "The unfinished result began with another scan or other options.",
                "Give the same ones as then, or leave out ReconstructionJob.Resume to start again.");
        }

        if (entry is not { Progress: { Slices: > 0, Position: >= 0 } progress } || progress.Slices > output.Shape.Slices)
            throw new InvalidDataException("its journal cannot be read");
        if (partial.Stream.Length < Math.Max(progress.Length, progress.Position))
            throw new InvalidDataException("it is cut short");

        Slices = progress.Slices;
        return entry;
    }

    /// <summary>Call this once the slices themselves are flushed.</summary>
    public void Save(WritingProgress progress, IReadOnlyDictionary<string, string> provenance)
    {
        // A fixed name, so that a kill at this point leaves nothing that the next run would not clear away.
        string next = path + ".new";
        File.Delete(next);
        using (var file = new FileStream(next, FileMode.CreateNew))
        {
            JsonSerializer.Serialize(file, new Entry(Key, progress, provenance), Json.Default.Entry);
            file.Flush(flushToDisk: true);
        }

        File.Move(next, path, overwrite: true);
        Slices = progress.Slices;
        Disk.FlushFolder(Path.GetDirectoryName(path)!);
    }

    public void Delete()
    {
        File.Delete(path + ".new");
        if (!File.Exists(path))
            return;

        // After a power cut it must not be back, vouching for bytes that have been overwritten since.
        File.Delete(path);
        Disk.FlushFolder(Path.GetDirectoryName(path)!);
    }

    private Entry? Read()
    {
        try
        {
            return JsonSerializer.Deserialize(File.ReadAllBytes(path), Json.Default.Entry);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    internal sealed record Entry(string Key, WritingProgress Progress, IReadOnlyDictionary<string, string> Provenance);

    [JsonSourceGenerationOptions(RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Entry))]
    private sealed partial class Json : JsonSerializerContext;
}
