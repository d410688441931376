using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace LearnedGradient.IO;

/// <summary>The attributes of a file, or of one item of a sequence. One that is absent reads as empty.</summary>
internal sealed class DicomDataSet
{
    private readonly Dictionary<DicomTag, (byte[] Bytes, bool IsBigEndian)> values = [];
    private readonly Dictionary<DicomTag, List<DicomDataSet>> sequences = [];

    public void Set(DicomTag tag, byte[] bytes, bool isBigEndian) => values[tag] = (bytes, isBigEndian);

    public void Set(DicomTag tag, List<DicomDataSet> items) => sequences[tag] = items;

    public IReadOnlyList<DicomDataSet> Items(DicomTag tag) => sequences.GetValueOrDefault(tag) ?? [];

    public string Text(DicomTag tag)
    {
        // Latin-1 may misspell other character sets, but it keeps different IDs different.
        byte[] bytes = values.GetValueOrDefault(tag).Bytes ?? [];
        string text = (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);
        return string.Concat(text.Where(letter => !char.IsControl(letter))).Trim();
    }

    public string[] Texts(DicomTag tag) =>
        Text(tag) is { Length: > 0 } text ? text.Split('\\', StringSplitOptions.TrimEntries) : [];

    /// <summary>A list of numbers that is stored as text.</summary>
    public double[] Numbers(DicomTag tag) => Array.ConvertAll(Texts(tag), text =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw UnusableFileException.Damaged($"its {tag} is not a number"));

    public double? Number(DicomTag tag) => Numbers(tag) is [var first, ..] ? first : null;

    /// <summary>A 16-bit number that is stored in binary.</summary>
    public ushort? Word(DicomTag tag) => values.GetValueOrDefault(tag) switch
    {
        ({ Length: >= 2 } bytes, true) => BinaryPrimitives.ReadUInt16BigEndian(bytes),
        ({ Length: >= 2 } bytes, false) => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
        _ => null,
    };

    /// <summary>Where a frame's attributes are: in its own functional group, else in the shared one, else at the top.</summary>
    public DicomDataSet Group(DicomTag group, int frame) =>
        FirstOf(DicomTag.PerFrameFunctionalGroupsSequence, frame, group)
        ?? FirstOf(DicomTag.SharedFunctionalGroupsSequence, 0, group)
        ?? this;

    private DicomDataSet? FirstOf(DicomTag sequence, int item, DicomTag group) =>
        Items(sequence).ElementAtOrDefault(item)?.Items(group) is [var first, ..] ? first : null;
}
