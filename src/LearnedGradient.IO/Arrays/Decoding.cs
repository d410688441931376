namespace LearnedGradient.IO;

/// <summary>What the readers of all formats need when a file turns out to be bad.</summary>
internal static class Decoding
{
    /// <summary>Calls another project's decoder. These answer a damaged file with any kind of exception.</summary>
    public static T ByLibrary<T>(string format, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception error) when (error is not InvalidInputException && UnusableFileException.Explain(error) is null)
        {
            // What follows the first sentence is advice for programmers.
            string detail = error.GetBaseException().Message.ReplaceLineEndings(" ").Split(". ")[0].TrimEnd('.');
            if (detail.StartsWith("Could not find filter", StringComparison.Ordinal))
                throw new UnusableFileException($"The data are packed by a plugin ({detail}).", "Save them plain, or with gzip.");
            throw new UnusableFileException(
                $"The file is damaged, or uses a part of {format} that cannot be read ({detail}).",
                "Copy it again, or save it uncompressed or as .npy.");
        }
    }

    /// <summary>Hands an open resource to its next owner, and closes it if that fails.</summary>
    public static TOwner HandOver<TResource, TOwner>(TResource resource, Func<TResource, TOwner> createOwner)
        where TResource : IDisposable
    {
        try
        {
            return createOwner(resource);
        }
        catch
        {
            resource.Dispose();
            throw;
        }
    }

    /// <summary>Checks the size that a picture's header claims, before a decoder allocates it.</summary>
    public static void RequireImageSize(long rows, long columns)
    {
        if (rows < 1 || columns < 1)
            throw UnusableFileException.Damaged("it gives no image size");
        if (StoredArray.Count([rows, columns]) > Limits.SliceValues)
            throw new UnusableFileException($"{rows} x {columns} is over {Limits.SliceValues} pixels.", "Crop or bin it.");
    }
}
