using System.Diagnostics;

namespace LearnedGradient.Cli;

internal sealed class TrainCommand : Subcommand
{
    private readonly Option<string?> output =
        Flag.Output("DIR", "The folder for the model, checkpoint, log and curve [default: runs/DATASET]");
    private readonly Option<long?> steps = Flag.Of<long?>("--steps", "N", "Train for so many steps, which is repeatable");
    private readonly Option<double?> minutes = Flag.Number("--minutes", "M", "Train for so long [default: 3]");
    private readonly Option<bool> resume = Flag.Switch("--resume", "Continue from the folder's checkpoint");
    private readonly Option<bool> overwrite = Flag.Switch("--overwrite", "Start anew in a folder that holds a run");
    private readonly Option<string?> maxMemory =
        Flag.Of<string?>("--max-memory", "SIZE", "The most memory to use with --like, such as 2G [default: 4G]");
    private readonly TrainingFlags training = new();
    private readonly ComputeFlags compute = new();

    public TrainCommand()
        : base(
            "train",
            "Train a model, or fine-tune one for your scanner.",
            "train --dataset ellipses",
            "train --like scan.h5 --minutes 10 -o runs/scan",
            "train --dataset heads --data ct/train --minutes 60 -o runs/heads",
            "train --sinograms scans/ --minutes 20",
            "train --resume -o runs/heads")
    {
        AddOptions([output, steps, minutes, resume, overwrite, maxMemory, .. training.All, .. compute.All]);
    }

    public override string[] MostNeeded => ["--like", "--data", "--dataset", "--minutes", "--output", "--resume"];

    protected override void Run(ParseResult args) => Launcher.Run(cluster =>
    {
        TrainingJob job = training.Read(args) with
        {
            Folder = args.GetValue(output),
            Steps = args.GetValue(steps),
            Minutes = args.GetValue(minutes),
            Resume = args.GetValue(resume),
            Overwrite = args.GetValue(overwrite),
            MaxMemory = args.Bytes(maxMemory),
        };
        long start = Stopwatch.GetTimestamp();
        compute.Run(args, context => Messages.Value("output", job.Run(context)), cluster, stopsByItself: true);
        if (cluster is MpiCluster mpi)
        {
            Messages.Result(
                new("In MPI", $"{Wording.Duration(mpi.Communicating)} of {Wording.Duration(Stopwatch.GetElapsedTime(start))}"));
        }
    });
}
