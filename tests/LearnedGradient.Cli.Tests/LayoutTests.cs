using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LearnedGradient.Cli.Tests;

/// <summary>The rules of architecture.md, checked on the source as the compiler understands it.</summary>
public class LayoutTests
{
    private const string Core = "LearnedGradient", InputOutput = "LearnedGradient.IO";

    [Theory]
    [InlineData(Core, "Runtime Geometry Kernels Operators Functionals Preprocessing Problems Solvers Schemes Tomography " +
        "Simulation Evaluation Training")]
    [InlineData(InputOutput, "Files Arrays Reading Writing Contents Archives Formats Models Scans Images Reports Jobs")]
    public void A_folder_uses_only_those_before_it_and_no_folders_form_a_circle(string project, string order)
    {
        string[] layers = order.Split(' ');
        Use[] uses = Uses(project);
        Assert.Equal(layers.Order(), uses.SelectMany(use => new[] { Top(use.From), Top(use.To) }).Distinct().Order());
        Assert.DoesNotContain(uses, use => Array.IndexOf(layers, Top(use.From)) < Array.IndexOf(layers, Top(use.To)));

        // Peel off the folders that use no others or that none use, until only circles could be left.
        while (uses.Where(IsInner).ToArray() is var rest && rest.Length < uses.Length)
            uses = rest;
        Assert.Empty(uses);

        bool IsInner(Use use) => uses.Any(next => next.From == use.To) && uses.Any(last => last.To == use.From);
    }

    [Fact]
    public void Problems_and_their_solvers_know_nothing_of_CT() => Assert.DoesNotContain(Uses(Core), use =>
        use.From is "Problems" or "Solvers" or "Schemes"
        && (use.To is "Geometry" or "Preprocessing" or "Kernels/Projection"
            || use.Type is nameof(RayTransform) or nameof(FilteredBackProjection) or nameof(BeerLambert)));

    [Fact]
    public void The_command_line_sees_no_internals() => Assert.All(
        [typeof(Compute), typeof(Scan), typeof(Cuda.CudaBackend)],
        type => Assert.DoesNotContain(
            type.Assembly.GetCustomAttributes(false).OfType<InternalsVisibleToAttribute>(),
            friend => friend.AssemblyName == "lgd"));

    [Fact]
    public void The_librarys_messages_name_options_and_each_becomes_a_flag_that_exists()
    {
        string[] flags = [.. Program.CreateRoot().Subcommands.SelectMany(command => command.Options).Select(flag => flag.Name)];
        string[] texts = [.. Trees(InputOutput)
            .Where(tree => Path.GetFileName(tree.FilePath) != "RunState.cs") // It records a command line.
            .SelectMany(tree => tree.GetRoot().DescendantTokens())
            .Where(token => token.Kind() is SyntaxKind.StringLiteralToken or SyntaxKind.InterpolatedStringTextToken)
            .Select(token => token.ValueText)];
        Assert.DoesNotContain(texts, text => FlagsIn(text).Intersect(flags).Any());

        string[] mentions =
            [.. texts.SelectMany(text => Regex.Matches(text, @"(ScanOptions|\w+Job|\w+Method)\.\w+")).Select(m => m.Value)];
        Assert.Contains("ScanOptions.ArcDegrees", mentions);
        Assert.All(mentions, mention => Assert.Contains(FlagWording.Translate(mention), flags.Append("-o")));

        static IEnumerable<string> FlagsIn(string text) => Regex.Matches(text, "--[a-z-]+").Select(match => match.Value);
    }

    [Theory]
    [InlineData("use ScanOptions.Kind = LineIntegrals or ScanOptions.FlatPath.", "use --kind line-integrals or --flat.")]
    [InlineData("Try TvMethod, or LearnedMethod.Model = Mine", "Try --method tv, or --model Mine")]
    [InlineData("runs/MyJob.Seed and NightJob.Npy", "runs/MyJob.Seed and NightJob.Npy")]
    public void Options_are_shown_as_flags_and_the_users_words_stay(string message, string shown) =>
        Assert.Equal(shown, FlagWording.Translate(message));

    private static string Top(string folder) => folder.Split('/')[0];

    private static string Root(string project, [CallerFilePath] string here = "") =>
        Path.GetFullPath($"../../../src/{project}", here);

    private static SyntaxTree[] Trees(string project) => [.. Directory
        .EnumerateFiles(Root(project), "*.cs", SearchOption.AllDirectories)
        .Where(path => Top(FolderOf(project, path)) is not ("obj" or "bin" or "build"))
        .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path))];

    private static string FolderOf(string project, string path) =>
        Path.GetRelativePath(Root(project), Path.GetDirectoryName(path)).Replace('\\', '/');

    private static Use[] Uses(string project)
    {
        SyntaxTree[] trees = Trees(project);
        string usings = string.Concat(
            "System,System.IO,System.Linq,System.Collections.Generic,System.Threading,TorchSharp,static TorchSharp.torch"
                .Split(',').Select(name => $"global using {name};"));
        var compilation = CSharpCompilation.Create(
            project,
            [.. trees, CSharpSyntaxTree.ParseText(usings)],
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
                .Where(path => Path.GetFileNameWithoutExtension(path) is var name
                    && name != project && name != "lgd" && name != InputOutput)
                .Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        return [.. (
            from tree in trees
            let model = compilation.GetSemanticModel(tree, ignoreAccessibility: true)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol)
            from place in symbol.Locations.Where(location => location.IsInSource)
            let use = new Use(
                FolderOf(project, tree.FilePath),
                FolderOf(project, place.SourceTree.FilePath),
                (symbol as INamedTypeSymbol ?? symbol.ContainingType)?.Name)
            where use.From != use.To
            select use).Distinct()];
    }

    private sealed record Use(string From, string To, string Type);
}
