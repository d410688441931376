namespace LearnedGradient.IO;

/// <summary>Pictures whose names differ only in their numbers, in the order of those.</summary>
internal sealed class FrameSequence(FrameName[] frames)
{
    public FrameName[] Frames => frames;

    /// <summary>The name with a star for each number that varies, as in ct5s_*.tif.</summary>
    public string Label { get; } = frames[0].Starred(place => FrameName.Varies(frames, place));

    /// <summary>What precedes the first star, such as ct5s.</summary>
    public string Stem => Label.Split('*')[0].TrimEnd('_', '-', ' ', '.', '/');

    /// <summary>A picture that is named like no other is a preview or the like.</summary>
    public static FrameSequence[] Among(IEnumerable<FrameName> files) =>
    [
        .. files.GroupBy(file => file.Pattern).Where(group => group.Count() > 1)
            .SelectMany(group => Separate([.. group]))
            .Select(run => new FrameSequence(run)),
    ];

    /// <summary>The sequences that a name may mean: by a pattern, by the start of their files' names, or by one file.</summary>
    public static FrameSequence[] Named(FrameName[] files, string name)
    {
        FrameSequence[] all = Among(files);
        FrameSequence[] started = Among(files.Where(file => file.StartsWith(name) && file.Mentions(name)));
        FrameName[] ofPattern = Array.FindAll(files, file => file.Pattern == name);
        FrameSequence[][] readings =
        [
            ofPattern.Length > 1 ? [new(ofPattern)] : [],
            Array.FindAll(all, sequence => sequence.Label == name),
            Array.FindAll(started, sequence => sequence.Stem.Equals(name, StringComparison.OrdinalIgnoreCase)),
            Array.FindAll(all, sequence => sequence.Frames.All(frame => frame.StartsWith(name))),
            started,
            Array.FindAll(all, sequence => sequence.Frames.Any(frame => frame.StartsWith(name))),
        ];
        return Array.Find(readings, found => found.Length > 0) ?? [];
    }

    public override string ToString() => $"'{Label}' ({frames.Length} files)";

    /// <summary>ct5s_01 and ct10s_01 begin two sequences: the number is part of a word, and the counter restarts.</summary>
    private static IEnumerable<FrameName[]> Separate(FrameName[] files)
    {
        int place = Enumerable.Range(0, files[0].Numbers.Length).FirstOrDefault(at => FrameName.Varies(files, at), -1);
        if (place < 0 || !files[0].IsInWord(place))
            return [files];

        FrameName[][] runs = [.. files.GroupBy(file => file.Numbers[place]).Select(run => run.ToArray())];
        bool startsAfresh = runs.All(run => run[0].Numbers[^1] == files[0].Numbers[^1]);
        return startsAfresh && runs.All(run => run.Length >= runs.Length) ? runs.SelectMany(Separate) : [files];
    }
}
