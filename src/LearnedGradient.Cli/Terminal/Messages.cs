using Spectre.Console;

namespace LearnedGradient.Cli;

/// <summary>Results go to stdout, and all else to stderr. Under MPI only rank 0 speaks, except of errors.</summary>
internal static class Messages
{
    private static readonly Lazy<IAnsiConsole> LazyTerminal =
        new(() => AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) }));

    /// <summary>The terminal on stderr, or null if that is a file or a pipe.</summary>
    public static IAnsiConsole? Terminal => Console.IsErrorRedirected || Muted ? null : LazyTerminal.Value;

    public static bool Muted { get; set; }

    public static void Result(string line)
    {
        if (!Muted)
            Console.WriteLine(line);
    }

    public static void Facts(IEnumerable<(string Topic, string Text)> facts)
    {
        foreach ((string topic, string text) in facts)
            Result($"{topic + ":",-13} {text}");
    }

    public static void Note(string line)
    {
        // Through Spectre on a terminal, so that the line stays above a progress bar.
        if (Terminal is { } terminal)
            terminal.WriteLine(line);
        else if (!Muted)
            Console.Error.WriteLine(line);
    }

    public static void Warning(string line) => Note($"warning: {line}");

    public static void Error(string line) => Console.Error.WriteLine($"error: {line}");

    public static void Table(string[] header, IEnumerable<string[]> rows, Func<int, bool> isNumeric)
    {
        Table table = new Table().Border(TableBorder.Markdown);
        foreach ((int index, string title) in header.Index())
            table.AddColumn(new TableColumn(new Text(title)) { Alignment = isNumeric(index) ? Justify.Right : Justify.Left });
        foreach (string[] row in rows)
            table.AddRow(row.Select(cell => new Text(cell)));

        // A pipe has no width to wrap at.
        if (Console.IsOutputRedirected)
            AnsiConsole.Profile.Width = 1000;
        AnsiConsole.Write(table);
    }

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds < 100 ? $"{time.TotalSeconds:G3} s"
        : time.TotalMinutes < 100 ? $"{time.TotalMinutes:F1} min"
        : $"{time.TotalHours:F1} h";

    public static string Count(long number, string noun) => $"{number} {noun}{(number == 1 ? "" : "s")}";
}
