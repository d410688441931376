namespace LearnedGradient.Cuda;

/// <summary>The GPU cannot be used. The message gives the cause and the remedy, and is fit to show to a user as it is.</summary>
public sealed class CudaUnavailableException : Exception
{
    internal CudaUnavailableException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
