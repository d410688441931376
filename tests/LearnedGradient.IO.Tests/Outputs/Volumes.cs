using System.Security.Cryptography;

namespace LearnedGradient.IO.Tests;

/// <summary>What the tests of all writers share.</summary>
internal static class Volumes
{
    /// <summary>Texts that a careless writer would let pass for settings, numbers or markup.</summary>
    public static readonly Dictionary<string, string> Provenance = new()
    {
        ["command"] = "lgd reconstruct 'Zähne \"牙\" 🦷.h5' -o C:\\new\nimages=7\nspacing=9 <b>",
        ["geometry"] = $"{{ \"anglesDegrees\": [{string.Join(", ", Enumerable.Range(0, 20_000))}] }}",
        ["number"] = "007",
    };

    /// <summary>Each value tells where it belongs, as in <see cref="ScanAssert.IsRamp"/>.</summary>
    public static float[] Ramp(StackShape shape, int slice) =>
        [.. Enumerable.Range(0, shape.SliceLength).Select(i => 1000f * slice + 30 * (i / shape.Columns) + i % shape.Columns)];

    public static float[] Speckle(StackShape shape, int slice)
    {
        var random = new Random(slice);
        return [.. Enumerable.Range(0, shape.SliceLength).Select(_ => (random.NextSingle() - 0.4f) * (1 + slice % 5))];
    }

    /// <summary>Writes whichever slices are missing, commits, and gives the warnings.</summary>
    public static IReadOnlyList<string> Write(OutputRequest output, Func<StackShape, int, float[]> slice)
    {
        using ISliceWriter writer = OutputFile.Create(output);
        writer.WriteUpTo(output.Shape.Slices, output.Shape, slice);
        writer.Commit();
        return writer.Warnings;
    }

    public static void WriteUpTo(this ISliceWriter writer, int count, StackShape shape, Func<StackShape, int, float[]> slice)
    {
        while (writer.Written < count)
            writer.Write(slice(shape, writer.Written));
    }

    public static string Refusal(OutputRequest output) =>
        Assert.Throws<InvalidInputException>(() => OutputFile.Create(output)).Message;

    public static string[] Names(string folder) =>
        [.. Directory.GetFileSystemEntries(folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    /// <summary>The name and a hash of every file below a folder.</summary>
    public static string[] Contents(string folder) =>
    [
        .. Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).Select(path =>
            $"{Path.GetRelativePath(folder, path)} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)))}"),
    ];
}
