namespace LearnedGradient.IO;

/// <summary>Sorts the pictures of a folder and its subfolders into projections, flats and darks, by their names alone.</summary>
internal sealed class FolderContents
{
    private static readonly string[] Extensions = [".tif", ".tiff", ".png"];

    /// <summary>Pictures of 8 bits, which are previews wherever there are others.</summary>
    private static readonly string[] PreviewExtensions = [".jpg", ".jpeg", ".bmp"];

    /// <summary>A sample may be called by these as well, so they count only if that leaves some projections.</summary>
    private static readonly string[] Initials = ["ff", "dc", "df"];

    private static readonly string[] FlatWords =
        ["flat", "flats", "flatfield", "flatfields", "white", "whites", "whitefield", "bright", "ob", "openbeam", "ref", "ff"];

    private static readonly string[] DarkWords = ["dark", "darks", "darkfield", "darkfields", "darkcurrent", "dc", "df"];

    private static readonly string[] CalibrationWords = [.. FlatWords, .. DarkWords];

    private static readonly string[] FillerWords = ["field", "current", "before", "after", "pre", "post", "start", "end"];

    private static readonly string[] ProjectionWords =
        ["proj", "projs", "projection", "projections", "radio", "radios", "radiographs", "tomo"];

    private readonly string root;
    private readonly string? name;

    /// <summary><paramref name="name"/> chooses the projections where there are several sequences.</summary>
    public FolderContents(string root, string? name)
    {
        (this.root, this.name) = (root, name?.Replace(Path.DirectorySeparatorChar, '/'));
        FrameName[] beside = Pictures(root), pictures = [.. beside, .. InnerPictures(beside)];
        string[] telling = TellingWords(pictures);
        FrameName[] rest = Array.FindAll(pictures, file => !file.Says(telling));
        FrameSequence views = Choose(rest, pictures);
        string[] otherStems = [.. FrameSequence.Among(rest.Except(views.Frames)).Select(other => other.Stem)];

        Views = views.Frames;
        Strays = [.. rest.Except(Views)];
        Darks = Calibration(DarkWords, except: []);
        Flats = Calibration(FlatWords, except: Darks);

        bool IsNear(FrameName file) => file.Folder == "" || file.Folder == Views[0].Folder;
        bool HoldsViews(string subfolder) => Path.GetRelativePath(root, subfolder) == Views[0].Folder;

        FrameName[] Calibration(string[] words, FrameName[] except)
        {
            string[] said = [.. words.Intersect(telling)];
            string[] folders = Views[0].Folder == "" ? [root] : [root, Path.Combine(root, Views[0].Folder)];
            FrameName[] files =
            [
                .. pictures.Except(except).Where(file => file.Says(said) && IsNear(file)),
                .. folders.SelectMany(Subfolders).Where(inner => Says(inner, words) && !HoldsViews(inner)).SelectMany(Pictures),
            ];

            // Beside ct5s_flat_1.tif, ct10s_flat_1.tif belongs to another scan.
            return files.Any(file => file.Mentions(views.Stem))
                ? Array.FindAll(files, file => file.Mentions(views.Stem) || !otherStems.Any(file.Mentions))
                : files;
        }
    }

    public FrameName[] Views { get; }

    public FrameName[] Flats { get; }

    public FrameName[] Darks { get; }

    /// <summary>Previews, other sequences and the like.</summary>
    public FrameName[] Strays { get; }

    private static bool Says(string folder, string[] words) => FrameName.WordsOf(Path.GetFileName(folder)).Intersect(words).Any();

    // Hidden files include the ._ companions that macOS leaves on other systems' disks.
    private static bool IsVisible(string path) => !Path.GetFileName(path).StartsWith('.');

    private static IEnumerable<string> Subfolders(string folder) =>
        Directory.GetDirectories(folder).Where(IsVisible).Order(StringComparer.Ordinal);

    private FrameName[] Pictures(string folder)
    {
        FrameName[] all =
        [
            .. Directory.GetFiles(folder).Where(path => path.EndsIn([.. Extensions, .. PreviewExtensions]) && IsVisible(path))
                .Select(path => new FrameName(path, Path.GetRelativePath(root, path)))
                .Order(FrameName.NaturalOrder),
        ];
        FrameName[] measured = Array.FindAll(all, file => file.Path.EndsIn(Extensions));
        if (measured.Length == all.Length || name?.EndsIn(PreviewExtensions) == true)
            return all;

        bool hasOthers = (FrameSequence.Among(measured).Length > 0 && FrameSequence.Among(all.Except(measured)).Length == 0)
            || FrameSequence.Among(measured).Any(sequence => !sequence.Frames[0].Says(CalibrationWords))
            || Subfolders(folder).Any(inner => Says(inner, ProjectionWords));
        return hasOthers ? measured : all;
    }

    /// <summary>The pictures of the subfolders that may hold the projections, unless those are among the folder's own.</summary>
    private IEnumerable<FrameName> InnerPictures(FrameName[] beside)
    {
        string[] all = [.. Subfolders(root).Where(inner => !Says(inner, CalibrationWords) || IsChosen(inner))];
        if (name is not null)
            return FrameSequence.Named(beside, name).Length > 0 ? [] : all.SelectMany(Pictures);

        // Beside recon/, white_oak_0001.tif is a projection. Beside projections/ it is a flat, as flat_0001.tif is anywhere.
        string[] telling = TellingWords(beside), named = Array.FindAll(all, inner => Says(inner, ProjectionWords));
        bool NamesNoSample(FrameName file) => file.Words.Except(CalibrationWords).All(FillerWords.Contains);
        bool IsCalibration(FrameName file) =>
            file.Says(telling) || (file.Says(CalibrationWords) && (named.Length > 0 || NamesNoSample(file)));
        return FrameSequence.Among(beside).All(sequence => IsCalibration(sequence.Frames[0]))
            ? (named.Length > 0 ? named : all).SelectMany(Pictures)
            : [];
    }

    private bool IsChosen(string subfolder) => Path.GetFileName(subfolder) == name?.Split('/')[0];

    /// <summary>A word in the name of every sequence or of the chosen one, as in white_oak_1, belongs to the sample.</summary>
    private string[] TellingWords(FrameName[] pictures)
    {
        FrameName[] sequences = [.. FrameSequence.Among(pictures).Select(sequence => sequence.Frames[0])];
        string[] words =
            [.. CalibrationWords.Except(FrameName.WordsOf(name ?? "")).Where(word => !sequences.All(file => file.Says([word])))];
        return sequences.All(file => file.Says(words)) ? [.. words.Except(Initials)] : words;
    }

    private FrameSequence Choose(FrameName[] candidates, FrameName[] pictures)
    {
        FrameSequence[] sequences = FrameSequence.Among(candidates);
        if (sequences.Length == 0)
        {
            throw FrameSequence.Among(pictures) is [_, ..] all
                ? new UnusableFileException(
                    $"By their names, all sequences are flat or dark fields: {string.Join(", ", all.Select(one => one.Label))}.",
                    "Name that of the projections with ScanOptions.ArrayName.")
                : new UnusableFileException(
                    "The folder holds no numbered sequence of TIFF, PNG, JPEG or BMP projections.",
                    "Give the folder of files such as proj_0001.tif, or a single file. To scan CT images, use SimulationJob.");
        }

        FrameSequence[] chosen = name is null ? sequences : FrameSequence.Named(candidates, name);
        return chosen is [var only]
            ? only
            : throw new UnusableFileException(
                chosen.Length == 0 ? $"No sequence is named \"{name}\"." : "The folder holds several sequences of pictures.",
                $"Choose with ScanOptions.ArrayName from: {string.Join<FrameSequence>(", ", sequences)}.");
    }
}
