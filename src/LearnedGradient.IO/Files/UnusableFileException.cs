namespace LearnedGradient.IO;

/// <summary>What parsers and codecs throw, as they do not know the path. <see cref="Guard"/> adds it.</summary>
internal sealed class UnusableFileException(string cause, string remedy, Relevance relevance = Relevance.Ct) : Exception(cause)
{
    private string Remedy { get; } = remedy;

    public Relevance Relevance { get; } = relevance;

    public static UnusableFileException Damaged(string detail) =>
        new($"The file is damaged: {detail}.", "Copy or export it again.");

    public static UnusableFileException CutShort() => Damaged("it is cut short");

    /// <summary>Runs <paramref name="read"/>, and turns whatever a bad file causes into a message for the user.</summary>
    public static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (Explain(error) is { } reason)
        {
            throw new InvalidInputException(path, reason.Message, reason.Remedy, error);
        }
    }

    /// <summary>The fault in a file that an error points to, or null if the error is not the file's fault.</summary>
    public static UnusableFileException? Explain(Exception error) => error switch
    {
        UnusableFileException known => known,
        EndOfStreamException => CutShort(),
        InvalidDataException => Damaged("it cannot be unpacked"),
        IOException or UnauthorizedAccessException => new("It cannot be read.", "Check its permissions and its disk."),
        _ => null,
    };
}

/// <summary>How close an unusable file came to being what the user wanted.</summary>
internal enum Relevance
{
    /// <summary>A note, a thumbnail or the like.</summary>
    Stray,

    /// <summary>Sound DICOM, but not a CT slice.</summary>
    OtherDicom,

    /// <summary>Probably CT, so the user should hear that it was left out.</summary>
    Ct,
}
