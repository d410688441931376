using System.Text.RegularExpressions;

namespace LearnedGradient.Cuda.Tests;

/// <summary>The text of one kernel, taken apart.</summary>
internal sealed partial class PtxProgram
{
    public PtxProgram(string text)
    {
        Entry = EntryLine().Match(text).Groups["name"].Value;
        Parameters = [.. ParameterLine().Matches(text).Select(line => (line.Groups["name"].Value, Bytes(line)))];

        IEnumerable<string> body = text[(text.IndexOf('{') + 1)..text.LastIndexOf('}')]
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        foreach (string line in body.Where(line => !line.StartsWith(".reg", StringComparison.Ordinal)))
        {
            if (line.EndsWith(':'))
            {
                Labels.Add(line[..^1], Instructions.Count);
                continue;
            }

            string[] words = line.Split(" \t,;{}[]".ToCharArray(), StringSplitOptions.RemoveEmptyEntries);
            Instructions.Add(line[0] == '@'
                ? new Instruction(words[1], words[2..], words[0].TrimStart('@', '!'), Negated: line[1] == '!')
                : new Instruction(words[0], words[1..]));
        }
    }

    public string Entry { get; }

    public (string Name, int Bytes)[] Parameters { get; }

    public List<Instruction> Instructions { get; } = [];

    public Dictionary<string, int> Labels { get; } = [];

    private static int Bytes(Match parameter) => Number(parameter.Groups["bits"]) / 8 * Number(parameter.Groups["count"]);

    private static int Number(Group digits) => digits.Success ? int.Parse(digits.Value, provider: null) : 1;

    [GeneratedRegex(@"\.entry (?<name>\w+)")]
    private static partial Regex EntryLine();

    [GeneratedRegex(@"\t\.param (\.align \d+ )?\.[bf](?<bits>\d+) (?<name>\w+)(\[(?<count>\d+)\])?")]
    private static partial Regex ParameterLine();
}

/// <summary>One line of PTX. It is skipped unless the predicate register <paramref name="Guard"/>, if any, allows it.</summary>
internal sealed record Instruction(string Code, string[] Operands, string? Guard = null, bool Negated = false);
