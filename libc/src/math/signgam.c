int signgam;
