namespace LearnedGradient.Cli;

/// <summary>A command of lgd: it parses, calls the library and prints.</summary>
internal abstract class Subcommand : Command
{
    protected Subcommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        SetAction(Run);
    }

    /// <summary>Command lines for the help, without the leading "lgd".</summary>
    public string[] Examples { get; }

    protected abstract void Run(ParseResult args);

    protected void AddOptions(params IEnumerable<Option> options)
    {
        foreach (Option option in options)
            Options.Add(option);
    }
}
