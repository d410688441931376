namespace LearnedGradient.Cli;

/// <summary>
/// The options do not make sense together, or cannot be honoured here. The message gives the cause and the remedy.
/// </summary>
internal sealed class UsageException(string message) : Exception(message);
