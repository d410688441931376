using System.Security.Cryptography;
using System.Text;

namespace LearnedGradient.IO;

/// <summary>Tells whether a run that is resumed has the same input as the one that was stopped, without reading it.</summary>
internal static class Fingerprint
{
    public static string Of(IEnumerable<string?> inputs, params string[] settings)
    {
        IEnumerable<string> stamps = inputs.OfType<string>()
            .SelectMany(FilesOf)
            .Select(file => $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}");
        string all = string.Join('\n', [$"{typeof(Fingerprint).Module.ModuleVersionId}", .. settings, .. stamps]);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(all)));
    }

    // Hidden files are left out, as the unfinished output may be among them.
    private static IEnumerable<FileInfo> FilesOf(string path) => Directory.Exists(path)
        ? new DirectoryInfo(path)
            .EnumerateFiles("*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2 })
            .OrderBy(file => file.FullName, StringComparer.Ordinal)
        : [new FileInfo(path)];
}
