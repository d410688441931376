using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace LearnedGradient.Cli.Tests;

public partial class ManualTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        string[] pages = [Path.Combine(Root(), "README.md"), .. Directory.GetFiles(Path.Combine(Root(), "docs"), "*.md")];
        (string Page, string File, string Anchor)[] links =
        [
            .. from page in pages
               from Match link in Link().Matches(File.ReadAllText(page))
               let file = link.Groups["file"].Value
               select (page, file == "" ? page : Path.Combine(Path.GetDirectoryName(page), file), link.Groups["anchor"].Value),
        ];

        Assert.NotEmpty(links);
        Assert.DoesNotContain(links, link => !Path.Exists(link.File) || !HasHeading(link.File, link.Anchor));
    }

    private static bool HasHeading(string page, string anchor) => anchor == "" || File.ReadLines(page)
        .Where(line => line.StartsWith('#'))
        .Select(line => Punctuation().Replace(line.TrimStart('#', ' '), "").Replace(' ', '-'))
        .Contains(anchor, StringComparer.OrdinalIgnoreCase);

    private static string Root([CallerFilePath] string here = "") => Path.GetFullPath(Path.Combine(here, "../../.."));

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)#?(?<anchor>[^)]*)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
