using System.Text.Json.Nodes;
using Spectre.Console;

namespace LearnedGradient.Cli;

/// <summary>
/// Results go to stdout and all else to stderr; with --json, everything goes to stdout. Under MPI only rank 0 speaks, except of
/// errors.
/// </summary>
internal static class Messages
{
    private const string EraseLine = "\r\e[K";

    private static bool showsStatus;

    /// <summary>A context that prints what a job has to tell.</summary>
    public static JobContext Context =>
        new() { OnFinding = Result, OnWarning = Warning, OnValue = Json is null ? null : Value, Reword = FlagWording.Translate };

    /// <summary>Null unless the output is for a program.</summary>
    public static JsonLines? Json { get; set; }

    public static bool Muted { get; set; }

    /// <summary>Whether stderr is a terminal on which a line can be redrawn.</summary>
    public static bool IsInteractive =>
        !Console.IsErrorRedirected && !Muted && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void Result(Finding finding)
    {
        if (Json is null)
            Write(Console.Out, $"{finding}");
        else
            Json.Finding(finding);
    }

    /// <summary>A part of the result that people read in the findings.</summary>
    public static void Value(string name, JsonNode? value) => Json?.Keep(name, value);

    public static void Note(string line) => Remark("note", "", line);

    public static void Warning(string line) => Remark("warning", "warning: ", line);

    /// <summary>Tells why the command ends, with a hint that is for people alone.</summary>
    public static void Error(string kind, string? hint, params string[] lines)
    {
        if (Json is not null)
        {
            JsonLines.Error(string.Join(' ', lines), kind);
            return;
        }

        Status(null);
        foreach (string line in lines)
            Console.Error.WriteLine($"error: {FlagWording.Translate(line)}");
        if (hint is not null)
            Note(hint);
    }

    public static void Scores(ScoreTable table)
    {
        if (Json is null)
            Table(table.Text);
        else
            Json.Keep("scores", JsonLines.Scores(table));
    }

    /// <summary>Shows a line that the next output replaces, or with null only erases it.</summary>
    public static void Status(string? line)
    {
        if (showsStatus || line is not null)
            Console.Error.Write(EraseLine + line);
        showsStatus = line is not null;
    }

    /// <summary>Prints headings and rows, in which all columns but the first and the last hold numbers.</summary>
    private static void Table(IReadOnlyList<string[]> lines)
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

    private static void Remark(string type, string prefix, string line)
    {
        if (Json is null)
            Write(Console.Error, prefix + line);
        else
            JsonLines.Message(type, line);
    }

    private static void Write(TextWriter stream, string line)
    {
        Status(null);
        if (!Muted)
            stream.WriteLine(FlagWording.Translate(line));
    }
}
