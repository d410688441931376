namespace LearnedGradient.IO;

/// <summary>The files that a scan could not use, counted by cause, so that a thousand alike make one message.</summary>
internal sealed class SkippedFiles
{
    private readonly OrderedDictionary<string, Cause> causes = [];

    public void Add(string path, InvalidInputException error)
    {
        // Messages that differ only in their path or their numbers have the same cause.
        string key = string.Concat(error.Message.Skip(path.Length).Where(letter => !char.IsAsciiDigit(letter)));
        Relevance relevance = (error.InnerException as UnusableFileException)?.Relevance ?? Relevance.Ct;
        causes.TryAdd(key, new Cause(error, relevance));
        causes[key].Count++;
    }

    public IEnumerable<string> Warnings => Summaries(Relevance.Ct);

    /// <summary>The error for a folder in which nothing was usable. It names the causes that came closest.</summary>
    public InvalidInputException NothingUsable(string folder)
    {
        string why = string.Join(Environment.NewLine, Warnings.Any() ? Warnings : Summaries(Relevance.OtherDicom));
        return new InvalidInputException(
            folder,
            "The folder holds no usable CT slices.",
            why.Length > 0 ? why : "Give a folder of DICOM, or of volumes such as .nii or .tif, with any archives unpacked.");
    }

    private IEnumerable<string> Summaries(Relevance relevance) =>
        from cause in causes.Values
        where cause.Relevance == relevance
        select $"Skipped {(cause.Count > 1 ? $"{cause.Count} files like " : "")}{cause.First.Message}";

    private sealed record Cause(InvalidInputException First, Relevance Relevance)
    {
        public int Count { get; set; }
    }
}
