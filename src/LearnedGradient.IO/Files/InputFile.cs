namespace LearnedGradient.IO;

/// <summary>Opens files to read, turning the usual failures into messages for the user.</summary>
internal static class InputFile
{
    /// <exception cref="InvalidInputException">The file is missing, empty or unreadable.</exception>
    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
            throw new InvalidInputException(path, "This is a folder.", "Give the name of a file.");
        if (!File.Exists(path))
            throw new InvalidInputException(path, "There is no such file.", "Check the path.");

        try
        {
            FileStream stream = File.OpenRead(path);
            if (stream.CanSeek && stream.Length > 0)
                return stream;

            stream.Dispose();
            throw new InvalidInputException(path, "The file is empty.", "Save or copy it again.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(path, "The file cannot be opened.", "Check its permissions.", error);
        }
    }
}
