namespace LearnedGradient.IO;

/// <summary>A file cannot be used. The message names the file, the cause and the remedy, and is fit to show to a user.</summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Creates the error <c>path: cause remedy</c> from two full sentences.</summary>
    internal InvalidInputException(string path, string cause, string remedy, Exception? innerException = null)
        : base($"{path}: {cause} {remedy}".TrimEnd(), innerException)
    {
    }
}
