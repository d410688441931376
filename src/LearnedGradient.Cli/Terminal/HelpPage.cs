using System.CommandLine.Completions;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace LearnedGradient.Cli;

/// <summary>--help: examples, the flags that most people need, and then the others by subject.</summary>
internal sealed class HelpPage(HelpAction standard) : SynchronousCommandLineAction
{
    private const int Indent = 34, MinWidth = 72, MaxWidth = 130;

    /// <summary>A flag that is in none of these is shown among the command's own.</summary>
    private static readonly (string Title, string Flags)[] Subjects =
    [
        ("Method", "--method --model --filter --cutoff --tv-weight --tv-iterations --tv-form --allow-negative"),
        ("Unrolled network", "--scheme --iterations --memory --width --depth --gradients --scales --neighbours"),
        ("Layout of the file",
            "--array --shape --dtype --projections --transpose --horizontal-axis --slices --bin --as-volume --separate-slices"),
        ("Flat-field and dark-field correction", "--flat --dark --air --kind --photons --attenuation"),
        ("Angles", "--angles --angle-unit --arc --start-angle --include-end --reverse"),
        ("Geometry",
            "--geometry --center --roll --spacing --row-spacing --beam --source-to-axis --source-to-detector --center-row " +
            "--detector --helical-pitch --laminography-angle --vectors --size --pixel-size"),
        ("Artifacts",
            "--stripes --align --shifts --save-shifts --beam-hardening --scatter --metal --phase-retrieval --energy " +
            "--propagation-distance --ignore"),
        ("Running", "--threads --device --max-memory --projector --json"),
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        Command command = parseResult.CommandResult.Command;
        if (command is not Subcommand one)
        {
            int result = standard.Invoke(parseResult);
            WriteExamples(command.Subcommands.Cast<Subcommand>().Select(each => each.Examples[0]));
            return result;
        }

        string inputs = string.Concat(
            one.Arguments.Select(input => input.Arity.MinimumNumberOfValues == 0 ? $" [{input.Name}]" : $" {input.Name}"));
        Console.WriteLine($"{one.Description}\n\nUsage: lgd {one.Name}{inputs} [options]".ReplaceLineEndings());
        foreach (Argument input in one.Arguments)
            WriteRow(input.Name, input.Description);
        Console.WriteLine();
        WriteExamples(one.Examples);

        List<Option> left = [.. one.Options];
        string[] sorted = [.. Subjects.SelectMany(subject => subject.Flags.Split(' '))];
        WriteGroup("Most needed", one.MostNeeded, left);
        WriteGroup($"More options of {one.Name}", [.. left.Select(flag => flag.Name).Except(sorted)], left);
        foreach ((string title, string flags) in Subjects)
            WriteGroup(title, flags.Split(' '), left);
        return 0;
    }

    private static void WriteExamples(IEnumerable<string> examples) =>
        Console.WriteLine($"Examples:{string.Concat(examples.Select(example => $"{Environment.NewLine}  lgd {example}"))}");

    /// <summary>Shows those of the named flags that are left, and takes them out.</summary>
    private static void WriteGroup(string title, string[] names, List<Option> left)
    {
        Option[] flags = [.. names.SelectMany(name => left.Where(flag => flag.Name == name))];
        if (flags is not [])
            Console.WriteLine($"{Environment.NewLine}{title}:");
        foreach (Option flag in flags)
        {
            left.Remove(flag);
            string value = flag.ValueType == typeof(bool) ? ""
                : flag.HelpName ?? string.Join('|', flag.GetCompletions(CompletionContext.Empty).Select(item => item.Label));
            IEnumerable<string> spellings = flag.Aliases.Prepend(flag.Name).OrderBy(name => name[1] == '-');
            string description = flag.Description + (flag.Required ? " [required]" : "");
            WriteRow($"{string.Join(", ", spellings)} {value}".TrimEnd(), description);
        }
    }

    private static void WriteRow(string name, string? description)
    {
        int width = Console.IsOutputRedirected ? MaxWidth : Math.Clamp(Console.WindowWidth - 1, MinWidth, MaxWidth);
        string line = $"  {name}";
        foreach ((int index, string word) in (description ?? "").Split(' ').Index())
        {
            if (index == 0 ? line.Length >= Indent : line.Length + 1 + word.Length > width)
            {
                Console.WriteLine(line);
                line = "";
            }

            line = $"{line,-Indent} {word}";
        }

        Console.WriteLine(line);
    }
}
