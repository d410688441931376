// Trains a model for the Helsinki Tomography Challenge 2022 on synthetic discs, or scores one on the teaching scans.
// Run: dotnet run -c Release --project samples/Helsinki -- train FOLDER MINUTES [MODEL_TO_START_FROM]
//      dotnet run -c Release --project samples/Helsinki -- score MODEL FOLDER_OF_TEACHING_SCANS
using System.Globalization;
using Helsinki;
using LearnedGradient;
using LearnedGradient.IO;
using static TorchSharp.torch;

set_num_threads(1);
switch (args)
{
    case ["train", string folder, string minutes, .. var start]:
        Train(folder, double.Parse(minutes, CultureInfo.InvariantCulture), start.FirstOrDefault());
        return 0;
    case ["score", string path, string scans]:
        using (Model model = ModelFile.Find(path).Load())
            Console.WriteLine($"In all: {TeachingScans.Score(model, scans, Console.Out):F2} of 21");
        return 0;
    default:
        Console.Error.WriteLine("Give: train FOLDER MINUTES [MODEL_TO_START_FROM], or: score MODEL FOLDER_OF_TEACHING_SCANS");
        return 2;
}

static void Train(string folder, double minutes, string? start)
{
    // Most iterations are coarse: what the arc misses must be inferred from far away.
    Architecture architecture = AdaptiveDescent.Of((8, 3, 0), (4, 8, 0), (2, 12, 0), (1, 4, 0)) with { Depth = 4, Memory = 14 };
    using Model model = start is null ? new Model(architecture.Create()) { Setup = Scanner.Setup } : ModelFile.Read(start);
    var scanner = new Scanner(model);
    new TrainingJob { Folder = folder, Minutes = minutes, Resume = Directory.Exists(folder), Seed = start is null ? 0 : 1 }.Train(
        model,
        new ExampleSet(scanner.Draw, (_, random) => scanner.Draw(random), ValidationCount: 48),
        Recipe.Fast with { LearningRate = start is null ? 1.2e-3 : 6e-4, Loss = Loss },
        new JobContext { OnFinding = finding => Console.WriteLine($"{finding.Topic}: {finding.Text}") });
}

// The image is cut off at air and at acrylic in the end, so errors beyond those hardly count.
static Tensor Loss(Tensor image, Example example)
{
    Tensor kept = image.clamp(0, Scanner.Setup.Attenuation);
    return log(((kept - example.Truth!).square() + 0.2 * (image - example.Truth!).square()).mean());
}
