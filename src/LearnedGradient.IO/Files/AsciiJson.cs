using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

/// <summary>Legible JSON in ASCII alone, so that any text comes back whatever encoding a reader assumes.</summary>
internal static class AsciiJson
{
    // The default encoder also escapes quotes and signs for the sake of HTML, which makes a command unreadable.
    private static readonly JsonSerializerOptions Legible =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, WriteIndented = true, NewLine = "\n" };

    public static string Of(JsonNode node) =>
        string.Concat(node.ToJsonString(Legible).Select(letter => char.IsAscii(letter) ? $"{letter}" : $"\\u{(int)letter:X4}"));
}
