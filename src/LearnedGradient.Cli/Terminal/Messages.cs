using Spectre.Console;

namespace LearnedGradient.Cli;

/// <summary>Results go to stdout, and all else to stderr. Under MPI only rank 0 speaks, except of errors.</summary>
internal static class Messages
{
    private const string EraseLine = "\r\e[K";

    private static bool showsStatus;

    /// <summary>A context that prints what a job has to tell.</summary>
    public static JobContext Context { get; } = new() { OnFinding = Result, OnWarning = Warning, Reword = FlagWording.Translate };

    public static bool Muted { get; set; }

    /// <summary>Whether stderr is a terminal on which a line can be redrawn.</summary>
    public static bool IsInteractive =>
        !Console.IsErrorRedirected && !Muted && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void Result(Finding finding) => Write(Console.Out, $"{finding}");

    public static void Note(string line) => Write(Console.Error, line);

    public static void Warning(string line) => Note($"warning: {line}");

    public static void Error(string line)
    {
        Status(null);
        Console.Error.WriteLine($"error: {FlagWording.Translate(line)}");
    }

    /// <summary>Shows a line that the next output replaces, or with null only erases it.</summary>
    public static void Status(string? line)
    {
        if (showsStatus || line is not null)
            Console.Error.Write(EraseLine + line);
        showsStatus = line is not null;
    }

    /// <summary>Prints headings and rows, in which all columns but the first and the last hold numbers.</summary>
    public static void Table(IReadOnlyList<string[]> lines)
    {
        Status(null);
        Table table = new Table().Border(TableBorder.Markdown);
        foreach ((int index, string title) in lines[0].Index())
        {
            bool isNumeric = index > 0 && index < lines[0].Length - 1;
            table.AddColumn(new TableColumn(new Text(title)) { Alignment = isNumeric ? Justify.Right : Justify.Left });
        }

        foreach (string[] row in lines.Skip(1))
            table.AddRow(row.Select(cell => new Text(cell)));

        // A pipe has no width to wrap at.
        if (Console.IsOutputRedirected)
            AnsiConsole.Profile.Width = 1000;
        AnsiConsole.Write(table);
    }

    private static void Write(TextWriter stream, string line)
    {
        Status(null);
        if (!Muted)
            stream.WriteLine(FlagWording.Translate(line));
    }
}
