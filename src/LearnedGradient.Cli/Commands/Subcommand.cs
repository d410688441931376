namespace LearnedGradient.Cli;

/// <summary>A command of lgd: it parses, calls the library and prints.</summary>
internal abstract class Subcommand : Command
{
    /// <summary>It is looked for before parsing, so that errors of usage obey it too.</summary>
    public const string JsonFlag = "--json";

    protected Subcommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        Options.Add(Flag.Switch(JsonFlag, "Print findings, warnings, progress and the result as JSON lines"));
        SetAction(args =>
        {
            Run(args);
            Messages.Json?.Finish(name);
        });
    }

    /// <summary>Command lines for the help, without the leading "lgd".</summary>
    public string[] Examples { get; }

    /// <summary>The flags that the help shows first.</summary>
    public abstract string[] MostNeeded { get; }

    /// <summary>A default output, in the current folder.</summary>
    protected static string NamedAfter(string input, string ending) =>
        Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(input)) + ending;

    protected abstract void Run(ParseResult args);

    protected void AddOptions(params IEnumerable<Option> options)
    {
        foreach (Option option in options)
            Options.Add(option);
    }
}
